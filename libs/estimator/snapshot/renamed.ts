/** The name that a field was saved under, by its path today: `'state.account.habits.topSoc': 'highestSoc'`. */
const RENAMED: Record<string, string | undefined> = {};

export const storedNameOf = (parentPath: string, name: string): string => RENAMED[`${parentPath}.${name}`] ?? name;
