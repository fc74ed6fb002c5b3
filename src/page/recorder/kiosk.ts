/** The browser's shortcuts open dialogs and other windows. The work still hears the keys, and text can still be edited. */
export function refuseShortcut(event: KeyboardEvent): void {
  const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
  // Control and Alt together type signs on many keyboards.
  const isCommand = (ctrlKey || metaKey) && !(ctrlKey && altKey) && (shiftKey || !/^[acvxz]$/.test(key));
  if (isCommand || /^(F\d+|Browser.*)$/.test(key) || (shiftKey && key === 'Escape') || (altKey && key === 'Home')) {
    event.preventDefault();
  }
}
