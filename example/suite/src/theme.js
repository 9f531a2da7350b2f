export const theme = { color: 'blue' };

// An effect: this module loads with every import of the barrel, as it always did.
globalThis.currentTheme = theme;
