/** A browser sends no form that breaks its own rules, so no script of a work is ready for one. */

type Field = HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement;

const SAMPLES = ['a', '2', '2000', 'abcdefgh', '12345', 'a@example.org', 'https://example.org/', '2000-01-01', '12:00'];

function samplesFor(field: Field): string[] {
  if (field instanceof HTMLSelectElement) return Array.from(field.options, ({ value }) => value);
  return [...SAMPLES, field.getAttribute('min') ?? '', field.placeholder];
}

/** Fills in the fields that would keep the form from being sent. Returns whether it now can be. */
export function makeValid(form: HTMLFormElement, setValue: (field: Element, value: string) => void): boolean {
  const invalid = (): Field[] => (form.noValidate ? [] : [...form.querySelectorAll<Field>(':invalid:not(fieldset)')]);
  for (const field of invalid()) {
    if (field.validity.valid || field.type === 'file') continue;
    if (/^(checkbox|radio)$/.test(field.type)) field.click();
    else {
      // A copy tries each, unseen by the work.
      const trial = field.cloneNode(true) as Field;
      const sample = samplesFor(field).find((value) => ((trial.value = value), trial.validity.valid));
      if (sample !== undefined) setValue(field, sample);
    }
  }
  return invalid().length === 0;
}
