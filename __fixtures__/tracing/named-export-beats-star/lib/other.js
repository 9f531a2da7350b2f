export const add = () => 'other';
