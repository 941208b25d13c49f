import { simple } from 'acorn-walk';
import { parseModule } from './syntax.mjs';

/** The public properties that a constructor always sets, with its first statements. */
function setFirstBy(constructorBody = []) {
  const isSetting = ({ expression }) =>
    expression?.operator === '=' && expression.left.object?.type === 'ThisExpression';
  const end = constructorBody.findIndex(
    (statement) => statement.type !== 'VariableDeclaration' && !isSetting(statement),
  );
  const settings = constructorBody.slice(0, end < 0 ? undefined : end).filter(isSetting);
  return settings
    .map(({ expression }) => expression.left)
    .flatMap(({ computed, property }) => (computed || property.type !== 'Identifier' ? [] : property.name));
}

/** Unminified code, without the class fields that only announce a property which the constructor then sets. */
export function dropAnnouncedFields(code) {
  const fields = [];
  simple(parseModule(code), {
    ClassBody({ body }) {
      const names = setFirstBy(body.find(({ kind }) => kind === 'constructor')?.value.body.body);
      const isBare = (part) => part.type === 'PropertyDefinition' && !part.value && !part.static && !part.computed;
      fields.push(
        ...body.filter((part) => isBare(part) && part.key.type === 'Identifier' && names.includes(part.key.name)),
      );
    },
  });
  fields.sort((a, b) => b.start - a.start);
  return fields.reduce((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), code);
}
