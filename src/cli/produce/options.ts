import type { InputFlags } from '../flags/input.js';

export interface ProduceOptions extends InputFlags {
  file: string;
  config: string;
  demand?: boolean;
  numbers?: 'needs' | 'values';
  avro?: boolean;
  rate?: number;
  within?: number;
  minSimilarity?: number;
}
