export const findings = undefined;
