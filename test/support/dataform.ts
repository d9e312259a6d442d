import { openRepository } from "./project.ts";

export const SETTINGS = "defaultProject: p\ndefaultDataset: d\n";
export const BASE = {
  "workflow_settings.yaml": SETTINGS,
  "definitions/ships.sqlx":
    "config { type: 'table' }\nSELECT 1 AS id, 'a' AS name, DATE '2030-01-01' AS built",
};
export const [MODEL, SCRIPT] = ["definitions/m.sqlx", "definitions/s.js"];
export const VIEW = "config { type: 'view' }\n";
export const open = (text, others = {}) => openRepository({ ...BASE, [MODEL]: text, ...others });
export const openScript = (text, others = {}) => openRepository({ ...BASE, [SCRIPT]: text, ...others });
export const settings = (yaml) => ({ "workflow_settings.yaml": SETTINGS + yaml });
export const ABSENT_PACKAGE = { "definitions/package.js": "require('absent')({})" };
