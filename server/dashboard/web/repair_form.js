// The form for a repair or a replacement.

import { field, select } from "./dom.js";
import { recordView } from "./record_view.js";
import { locationSelect, placeFields, signatureFields, workOf } from "./work_fields.js";

/** @param {import("./app.js").Context} context */
export function repairView(context) {
  const { tail, place } = placeFields(context, false);
  const kind = select("kind", [
    ["REPAIR", "A repair"],
    ["REPLACEMENT", "A replacement by an unused part"],
  ]);
  return recordView(context, {
    noun: "repair",
    title: "Record a repair",
    calls: ["RecordRepairs", "WithdrawRepair"],
    conflict: "is on record with other details",
    fields: [
      tail,
      field("Location", locationSelect(context)),
      place,
      field("Work", kind, "Both start the crack afresh. For a used part, record a part change."),
      ...signatureFields(),
    ],
    read: (values) => ({
      record: { ...workOf(values), control_point: values.control_point, kind: values.kind },
      words: () => `${values.control_point} ${values.kind === "REPAIR" ? "repaired" : "replaced"}`,
    }),
  });
}
