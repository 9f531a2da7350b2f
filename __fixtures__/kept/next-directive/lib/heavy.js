export const heavy = 'heavy';
