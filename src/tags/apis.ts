// What each catalog's API accepts as ids, names and sizes. The sources are the protos of google.cloud.datacatalog.v1,
// google.cloud.dataplex.v1, google.cloud.resourcemanager.v3 and google.pubsub.v1, and Dataplex's code samples.

import { distinctBy } from "../base/collections.ts";
import { childLocation, type Report, type TagApi, type TagTemplate, type TemplateName } from "./model.ts";

export interface NameRule {
  readonly subject: string;
  readonly pattern: RegExp;
  readonly form: string;
}

interface ApiRules {
  readonly templateId: NameRule;
  readonly fieldName: NameRule;
  readonly enumValue: NameRule;
  readonly maxFields: number;
  readonly maxEnumValues: number;
  readonly enumIgnoresCase: boolean;
}

const API_RULES: Readonly<Record<TagApi, ApiRules>> = {
  "data-catalog": {
    templateId: {
      subject: "Data Catalog template id",
      pattern: /^[a-z_][a-z\d_]{0,63}$/,
      form: "has at most 64 lowercase letters, digits and underscores, and does not start with a digit",
    },
    fieldName: {
      subject: "Data Catalog field name",
      pattern: /^[A-Za-z_]\w{0,63}$/,
      form: "has at most 64 letters, digits and underscores, and does not start with a digit",
    },
    enumValue: {
      subject: "Data Catalog enum value",
      pattern: /^(?! )[\p{L}\p{M}\d_ -]{1,200}(?<! )$/u,
      form: "has 1 to 200 letters, digits, underscores, hyphens and spaces, with no space at either end",
    },
    maxFields: 500,
    maxEnumValues: 100,
    enumIgnoresCase: true,
  },
  dataplex: {
    templateId: {
      subject: "aspect type id",
      pattern: /^[a-z][a-z\d-]{0,62}(?<!-)$/,
      form: "has at most 63 lowercase letters, digits and hyphens, starts with a letter and does not end with a hyphen",
    },
    fieldName: {
      subject: "Dataplex field name",
      pattern: /^[A-Za-z][\w-]{0,62}$/,
      form: "has at most 63 letters, digits, underscores and hyphens, and starts with a letter",
    },
    enumValue: { subject: "Dataplex enum value", pattern: /./s, form: "is not empty" },
    maxFields: Infinity,
    maxEnumValues: Infinity,
    enumIgnoresCase: false,
  },
};

/** A real id has at least 6 characters. Shorter ones pass, since examples and tests use them. */
export const PROJECT: NameRule = {
  subject: "project",
  pattern: /^(\d+|([a-z\d][a-z\d.-]*:)?[a-z][a-z\d-]{0,29}(?<!-))$/,
  form: "is a number, or has at most 30 lowercase letters, digits and hyphens, starts with a letter and does not end with a hyphen",
};

export const LOCATION: NameRule = {
  subject: "location",
  pattern: /^[a-z][a-z\d]*(-[a-z\d]+)*$/,
  form: "is in lower case, such as us-central1, eu or global",
};

export const DATASET: NameRule = {
  subject: "dataset name",
  pattern: /^\w{1,1024}$/,
  form: "has at most 1,024 letters, digits and underscores",
};

export const TABLE: NameRule = {
  subject: "table name",
  pattern: /^[\p{L}\p{M}\p{N}\p{Pc}\p{Pd}\p{Zs}]{1,1024}$/u,
  form: "has at most 1,024 letters, digits, underscores, dashes and spaces",
};

export const TOPIC: NameRule = {
  subject: "Pub/Sub name",
  pattern: /^(?!goog)[A-Za-z][\w.~+%-]{2,254}$/,
  form: "has 3 to 255 letters, digits and marks of -_.~+%, and starts with a letter but not with goog",
};

export function nameFault(name: string, { subject, pattern, form }: NameRule): string | undefined {
  return pattern.test(name)
    ? undefined
    : `${JSON.stringify(name)} is not a valid ${subject}: a valid one ${form}`;
}

/** Reports a project or a region that no API takes. */
export function checkPlace({ project, region }: TemplateName, report: Report): void {
  for (const [part, rule] of [
    [project, PROJECT],
    [region, LOCATION],
  ] as const) {
    const fault = part && nameFault(part.name, rule);
    if (fault) report(part.at, fault);
  }
}

/** Reports all that the API refuses in a template, and tells whether it accepts it. */
export function checkTemplate(template: TagTemplate, api: TagApi, report: Report): boolean {
  const [{ at, id, fields }, rules] = [template, API_RULES[api]];
  let isAccepted = true;
  const refuse = (place: typeof at, fault: string | undefined): void => {
    if (fault === undefined) return;
    isAccepted = false;
    report(place, fault);
  };
  refuse(at, nameFault(id, rules.templateId));
  checkPlace(template, refuse);
  if (fields.length === 0) refuse(at, `The template ${id} needs a field`);
  if (fields.length > rules.maxFields)
    refuse(at, `The template has too many fields: the limit is ${rules.maxFields}`);
  for (const { at: field, nameAt, name, type, values = [] } of fields) {
    refuse(nameAt, nameFault(name, rules.fieldName));
    if (fields.find((other) => other.name === name)?.at !== field)
      refuse(nameAt, `The field ${name} is declared twice`);
    if (type === "enum" && values.length === 0) refuse(field, `The enum ${name} needs values`);
    const list = childLocation(field, "values");
    for (const [index, value] of values.entries())
      refuse(childLocation(list, index), nameFault(value, rules.enumValue));
    if (values.length > rules.maxEnumValues)
      refuse(list, `The enum has too many values: the limit is ${rules.maxEnumValues}`);
    if (new Set(values).size < values.length) refuse(list, `${name} has a value twice`);
    else if (
      rules.enumIgnoresCase &&
      distinctBy(values, (value) => value.toLowerCase()).length < values.length
    )
      refuse(list, `${name} has two values that differ only in case`);
  }
  return isAccepted;
}
