import { bmsSocDrift } from './bms-soc-drift.js';
import { brokenCell } from './broken-cell.js';
import type { Detector } from './detector.js';
import { highResistance } from './high-resistance.js';
import { imbalance } from './imbalance.js';
import { insulation } from './insulation.js';
import { lowCapacity } from './low-capacity.js';
import { lowSoc } from './low-soc.js';
import { lowSoh } from './low-soh.js';
import { overTemperature } from './over-temperature.js';
import { overcurrent } from './overcurrent.js';
import { overvoltage } from './overvoltage.js';
import { packSelfDischarge } from './pack-self-discharge.js';
import { selfDischarge } from './self-discharge.js';
import { cellSum } from './sensors/cell-sum.js';
import { currentSign } from './sensors/current-sign.js';
import { deadCellChannel, deadProbe } from './sensors/dead-channel.js';
import { probeBehaviour } from './sensors/probe-behaviour.js';
import { senseWire } from './sensors/sense-wire.js';
import { specMismatch } from './sensors/spec-mismatch.js';
import { stuckPackVoltage } from './sensors/stuck-pack-voltage.js';
import { spreadResistance } from './spread-resistance.js';
import { thermalRunaway } from './thermal-runaway.js';
import { underTemperature } from './under-temperature.js';
import { undervoltage } from './undervoltage.js';

/** These hold whatever the spec says of the cells, and run on every sample. */
export const SAFETY_DETECTORS: Detector[] = [
  thermalRunaway,
  overTemperature,
  underTemperature,
  insulation,
  specMismatch,
];

/** These rest during a fire and under a wrong spec, either of which would set them all off at once. */
export const CELL_DETECTORS: Detector[] = [
  senseWire,
  cellSum,
  currentSign,
  stuckPackVoltage,
  probeBehaviour,
  deadProbe,
  brokenCell,
  deadCellChannel,
  overvoltage,
  undervoltage,
  overcurrent,
  highResistance,
  spreadResistance,
  selfDischarge,
  lowCapacity,
  imbalance,
  packSelfDischarge,
  bmsSocDrift,
  lowSoc,
  lowSoh,
];
