import { CholeskyDecomposition, Matrix } from 'ml-matrix';

const BOUND_WEIGHT = 100;

/** Weighted linear least squares by normal equations, for rows with few non-zero terms. */
export class LeastSquares {
  private readonly normal: Float64Array;
  private readonly moment: Float64Array;

  constructor(readonly size: number) {
    this.normal = new Float64Array(size * size);
    this.moment = new Float64Array(size);
  }

  /** Adds the equation `Σ terms[k]·x[indices[k]] = target`. */
  add(indices: ArrayLike<number>, terms: ArrayLike<number>, target: number, weight = 1): void {
    const { normal, size } = this;
    for (let a = 0; a < indices.length; a++) {
      const weighted = weight * terms[a];
      if (weighted === 0) continue;
      const row = indices[a] * size;
      this.moment[indices[a]] += weighted * target;
      for (let b = 0; b < indices.length; b++) normal[row + indices[b]] += weighted * terms[b];
    }
  }

  copy(): LeastSquares {
    const copy = new LeastSquares(this.size);
    copy.normal.set(this.normal);
    copy.moment.set(this.moment);
    return copy;
  }

  /** Subject to bounds `Σ terms·x ≥ least`: those that a solution breaks are enforced in the next, until none changes. */
  solveWithin(bounds: readonly { indices: number[]; terms: number[]; least: number }[], mostRounds: number): number[] {
    let solution = this.solve();
    let enforced = bounds.map(() => false);
    for (let round = 0; round < mostRounds; round++) {
      const broken = bounds.map(
        ({ indices, terms, least }) =>
          dot(
            terms,
            indices.map((index) => solution[index]),
          ) < least,
      );
      if (broken.every((isBroken, at) => isBroken === enforced[at])) break;
      const bounded = this.copy();
      bounds.forEach(({ indices, terms, least }, at) => broken[at] && bounded.add(indices, terms, least, BOUND_WEIGHT));
      [solution, enforced] = [bounded.solve(), broken];
    }
    return solution;
  }

  solve(): number[] {
    const matrix = new Matrix(this.size, this.size);
    for (let row = 0; row < this.size; row++) {
      for (let column = 0; column <= row; column++) {
        // The tiny ridge keeps an unknown that no row touches at zero.
        const value =
          this.normal[row * this.size + column] * (row === column ? 1 + 1e-12 : 1) + (row === column ? 1e-12 : 0);
        matrix.set(row, column, value).set(column, row, value);
      }
    }
    return new CholeskyDecomposition(matrix).solve(Matrix.columnVector(Array.from(this.moment))).to1DArray();
  }
}

export const dot = (a: ArrayLike<number>, b: ArrayLike<number>): number => {
  let total = 0;
  for (let index = 0; index < a.length; index++) total += a[index] * b[index];
  return total;
};

/** Ordinary least squares on dense rows. */
export function regress(rows: readonly (readonly number[])[], targets: readonly number[]): number[] {
  const indices = rows[0].map((_, index) => index);
  const problem = new LeastSquares(indices.length);
  rows.forEach((row, index) => problem.add(indices, row, targets[index]));
  return problem.solve();
}
