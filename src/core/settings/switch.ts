/** The Babel plugin's name while it is off. It differs because @babel/register has the names of plugins in its cache key. */
export const OFF_PLUGIN_NAME = 'barrel-boost (off)';

export const isOffValue = (value = ''): boolean => /^(off|0|false)$/i.test(value);

/** Whether the user has set `BARREL_BOOST=off`, which turns off every entry. */
export const isOffByUser = (): boolean => isOffValue(process.env.BARREL_BOOST);
