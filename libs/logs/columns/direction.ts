import type { Column } from './column-names.js';
import { cellsOf, type Survey } from '../survey.js';

const CHARGE = /^(?:c|cha?r?g|(?:c[cv] ?)*(?:chg|charge|charging)(?: ?c[cv])*)$/;
const DISCHARGE = /^(?:d|dis?ch?g?|dsg|(?:c[cvpr] ?)*(?:dchg|discharge|discharging)(?: ?c[cvpr])*)$/;
const FLAG = /(?:^|\.)(?:is[ _]?)?charging$/i;

/** A column that says whether the pack is being charged. */
export interface StateColumn {
  column: Column;
  /** 1 for charge, −1 for discharge, 0 for anything else. */
  directionIn(cells: string[]): number;
}

function asState(column: Column): StateColumn {
  const isFlag = FLAG.test(column.name);
  return {
    column,
    directionIn(cells) {
      const text = (cells[column.index] ?? '').trim().toLowerCase().replace(/[_-]/g, ' ');
      if (isFlag && /^(?:true|yes|1|false|no|0)$/.test(text)) return /^[ty1]/.test(text) ? 1 : -1;
      return CHARGE.test(text) ? 1 : DISCHARGE.test(text) ? -1 : 0;
    },
  };
}

/** A gear lever has a D too. */
export const findStateColumn = ({ header, head }: Survey): StateColumn | undefined =>
  header.columns
    .filter(
      (column) =>
        !column.guess &&
        /state|status|mode|^md$|step|type|direction|charg/i.test(column.name) &&
        !/shift|gear|drive/i.test(column.name),
    )
    .filter((column) => cellsOf(head.slice(0, 100), column).length > 0)
    .map(asState)
    .find((state) => head.some(({ cells }) => state.directionIn(cells) !== 0));
