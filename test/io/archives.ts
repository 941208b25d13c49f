// Builds zip archives and workbooks.
import { strToU8, zipSync } from 'fflate';

export const zipOf = (files: Record<string, string>, level: 0 | 6 = 6): Uint8Array =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)])), { level });

/** Changes the size that the directory gives for the last entry. */
export function claiming(size: number, zip: Uint8Array): Buffer {
  const bytes = Buffer.from(zip);
  bytes.writeUInt32LE(size, bytes.lastIndexOf('PK\x01\x02') + 24);
  return bytes;
}

export const text = (value: string): string => `t="inlineStr"><is><t>${value}</t></is>`;
export const number = (value: number): string => `><v>${value}</v>`;
export const date = (serial: number): string => `s="1"><v>${serial}</v>`;
export const sheetOf = (rows: string[][]): string => {
  const cell = (row: number) => (xml: string, i: number) => xml && `<c r="${'ABCDEF'[i]}${row}" ${xml}</c>`;
  return rows.map((cells, i) => `<row r="${i + 1}">${cells.map(cell(i + 1)).join('')}</row>`).join('');
};

export function workbookOf(sheets: Record<string, string>): Uint8Array {
  const names = Object.keys(sheets);
  const type = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
  const links = names.map((_, i) => `<Relationship Id="s${i}" Type="${type}/worksheet" Target="worksheets/${i}.xml"/>`);
  return zipOf({
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="s${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}<Relationship Id="t" Type="${type}/styles" Target="styles.xml"/></Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/${i}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  });
}
