import { parse } from 'acorn';

export const parseModule = (code) => parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
