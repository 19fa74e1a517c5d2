// What `input.decimals` means for saved state.
import type { DecimalsOption } from './connect/decimal-rules.js';

/** The setting as text for a fingerprint, whatever order its columns were written in. */
export function decimalsSetting(decimals: DecimalsOption): string {
  return typeof decimals === 'object' ? JSON.stringify(decimals, Object.keys(decimals).sort()) : String(decimals);
}

/** True if the first release, which read only the weight by this setting, may have stored ids or groups in base64. */
export function rereadsDecimals({ decimals }: { readonly decimals?: DecimalsOption }): boolean {
  return decimals !== undefined && decimals !== 'text';
}
