/** How far the Kalman filter trusts its model. All sigmas are one standard deviation. */
export interface Tuning {
  /** Current-sensor offset, as a C-rate. */
  offsetSigmaC: number;
  /** Error of counted charge against the capacity in use. */
  gainSigma: number;
  /** Resistance against the model's, at the start, and its drift per square root of SOC moved. */
  scaleSigma: number;
  scaleDrift: number;
  /** The model's voltage error stays alike over this much SOC. */
  biasSpanSoc: number;
  /** Shares of the model's tabled error that are slow bias and fast noise. */
  biasShare: number;
  noiseShare: number;
  /** Fast noise as a share of the overpotential. */
  loadNoise: number;
  /** Fast noise stays alike this long, so samples closer than this share their weight. */
  noiseSpanS: number;
}

export const FITTED: Tuning = {
  offsetSigmaC: 0.008, gainSigma: 0.01, scaleSigma: 0.08, scaleDrift: 0.05, biasSpanSoc: 0.15, biasShare: 0.6, noiseShare: 0.7, loadNoise: 0.03, noiseSpanS: 20,
};

export const STOCK: Tuning = {
  offsetSigmaC: 0.004, gainSigma: 0.04, scaleSigma: 0.6, scaleDrift: 0.12, biasSpanSoc: 0.4, biasShare: 1, noiseShare: 0.4, loadNoise: 0.12, noiseSpanS: 20,
};
