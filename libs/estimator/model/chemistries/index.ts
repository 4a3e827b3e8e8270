import type { Chemistry, ChemistryName } from '../chemistry.js';
import { LCO } from './lco.js';
import { LEAD_ACID } from './lead-acid.js';
import { LFP } from './lfp.js';
import { LMO } from './lmo.js';
import { NCA } from './nca.js';
import { NIMH } from './nimh.js';
import { NMC } from './nmc.js';

export const CHEMISTRIES: Record<ChemistryName, Chemistry> = { LFP, NMC, NCA, LCO, LMO, LEAD_ACID, NIMH };
