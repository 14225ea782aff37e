"""The page that is printed and signed for each tail."""

from html.parser import HTMLParser

from planned_fleet import PARENT, PlannedFleet


class Pages(HTMLParser):
    """The text of each article, and every tag."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.tags = [], set()
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.texts += [""] * (tag == "article")

    def handle_data(self, data):
        if self.texts:
            self.texts[-1] += data + " "


def test_a_fleets_report_agrees_with_its_answers_and_keeps_names_as_text(server, tmp_path):
    odd = "<script>x</script>"
    fleet = PlannedFleet(server, {odd: 300, "T": 200})
    fleet.inspect(odd, 290, 1.1, inspector="<b>Hangar 1</b>", work_order="WO&amp;7")
    fleet.run("report", "--output", tmp_path / "report.html")
    pages = Pages((tmp_path / "report.html").read_text())
    assert not pages.tags & {"script", "b", "link", "img"}
    cracked, sound = pages.texts

    for words in (odd, "OPEN CRACK", "<b>Hangar 1</b>", "WO&amp;7", "435.0"):
        assert words in cracked and words not in sound
    due, usage = (next(row for row in fleet.rows(command) if row["tail"] == "T")
                  for command in ("plan", "usage"))
    version = fleet.client.call("GetServerStatus")["version"]
    for words in ("Airframe hours: 300.0", f"{float(usage['equivalent_hours']):.0f}",
                  due["due_date"], due["due_flights"], f"fleettwin {version}", "revision 1 of",
                  "Signature"):
        assert words in sound


def test_a_report_names_the_revision_and_what_it_does_not_know(server):
    fleet = PlannedFleet(server, {"T": 200})
    PlannedFleet(server, {"T": 200}, tails=["bare"], usage={})
    page, = Pages(fleet.client.call("GetReport", name=PARENT, tails=["bare"])["html"]).texts
    assert "revision 2 of" in page and "taken as new" in page and "None is on record" in page
