import { OnDemand } from '../../../../objectives/wasm/on-demand.js';
import type { FoundField } from './pieces.js';
import type { Stencil } from './stencil.js';

/** Scanning this many records takes about as long as making a stencil. */
const FIRST_PATIENCE = 2000;
/** A record may not show its layout, as when it has one item. */
const TRIES = 8;

export const stencils = new OnDemand(() => import('./stencil.js'));

/** Keeps a stencil for the layout that most records have. Each new one takes twice as many misfits as the last. */
export class StencilCutter {
  stencil: Stencil | undefined;
  /** What the records that fit it hold, as `ElementBytes` counts it. */
  parts = 0;
  /** Set while a scan is to list the fields that it finds. */
  fields: FoundField[] | undefined;
  private patience = FIRST_PATIENCE;
  /** Misfits less fits, and never below 0. */
  private misfits = 0;

  noteFit(): void {
    if (this.misfits > 0) this.misfits--;
  }

  /** To be called before each scan. */
  noteMisfit(): void {
    this.fields = undefined;
    if (++this.misfits < this.patience) return;
    this.stencil = undefined;
    if (this.misfits >= this.patience + TRIES) this.startOver();
    else if (stencils.ifLoaded) this.fields = [];
    else this.misfits--;
  }

  /** To be called after a scan with `fields` has found a valid record. */
  cutFrom(bytes: Buffer, start: number, end: number, parts: number): void {
    this.stencil = stencils.ifLoaded!.Stencil.cut(bytes, start, end, this.fields!);
    this.parts = parts;
    if (this.stencil) this.startOver();
  }

  private startOver(): void {
    this.misfits = 0;
    this.patience *= 2;
  }
}
