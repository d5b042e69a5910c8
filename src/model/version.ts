/** The release, as in package.json. */
export const VERSION: string = "1.4.0";
