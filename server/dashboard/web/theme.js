// The light and the dark theme. The system's applies, unless the other was chosen here.

const CHOICE = "fleettwin theme";
const root = document.documentElement;
const toggle = /** @type {HTMLElement} */ (document.getElementById("theme"));
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
const systemTheme = () => (darkSystem.matches ? "dark" : "light");

/** @param {string} theme */
function show(theme = localStorage.getItem(CHOICE) ?? systemTheme()) {
  root.dataset.theme = theme;
  toggle.textContent = theme === "dark" ? "Light theme" : "Dark theme";
  dispatchEvent(new Event("themechange"));
}

const probe = document.head.appendChild(document.createElement("meta"));

/** What a colour of colours.css is now, for a canvas. @param {string} name Such as "--blue". */
export function colourOf(name) {
  probe.style.color = `var(${name})`;
  return getComputedStyle(probe).color;
}

toggle.onclick = () => {
  const other = root.dataset.theme === "dark" ? "light" : "dark";
  if (other === systemTheme()) {
    localStorage.removeItem(CHOICE);
  } else {
    localStorage.setItem(CHOICE, other);
  }
  show();
};
let isPrinting = false;
// Printing changes the system's theme too, and a chart must not turn dark again meanwhile.
darkSystem.onchange = () => isPrinting || show();
addEventListener("storage", () => show());
addEventListener("beforeprint", () => {
  isPrinting = true;
  show("light");
});
addEventListener("afterprint", () => {
  isPrinting = false;
  show();
});
show();
