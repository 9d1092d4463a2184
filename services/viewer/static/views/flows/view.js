export const flows = undefined;
