/** A name that stands for a kind of face, or for the system's own, and so is never missing. */
export const GENERIC_FAMILY =
  /^(serif|sans-serif|monospace|cursive|fantasy|system-ui|ui-[a-z-]+|math|emoji|-apple-system|BlinkMacSystemFont)$/i;
