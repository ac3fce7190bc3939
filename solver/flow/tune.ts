export const tune = (name: string, value: number): number => (process.env.T_ON ? Number(process.env[`T_${name}`] ?? value) : value);
