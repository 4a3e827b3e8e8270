// A symmetric matrix is kept as its lower triangle, row by row.

export const triangleSize = (order: number): number => (order * (order + 1)) >> 1;

/** Where an entry is, from either side of the diagonal. */
export const entry = (row: number, column: number): number =>
  row < column ? triangleSize(column) + row : triangleSize(row) + column;

export const diagonal = (index: number): number => triangleSize(index) + index;

/** Scales one row and its column, and so their crossing twice. */
export function scaleCross(matrix: Float64Array, order: number, index: number, factor: number): void {
  for (let other = 0; other < order; other++) matrix[entry(index, other)] *= factor;
  matrix[diagonal(index)] *= factor;
}

/** into = matrix × vector, over the first `order` rows. */
export function timesVector(matrix: Float64Array, order: number, vector: Float64Array, into: Float64Array): void {
  for (let row = 0, at = 0; row < order; row++) {
    const factor = vector[row];
    let total = 0;
    for (let column = 0; column < row; column++) {
      const shared = matrix[at++];
      total += shared * vector[column];
      into[column] += shared * factor;
    }
    into[row] = total + matrix[at++] * factor;
  }
}

/** matrix += weight × direction × directionᵀ. */
export function addOuter(matrix: Float64Array, order: number, direction: Float64Array, weight: number): void {
  for (let row = 0, at = 0; row < order; row++) {
    const factor = weight * direction[row];
    for (let column = 0; column <= row; column++) matrix[at++] += factor * direction[column];
  }
}

export function lowerTriangleOf(square: Float64Array): Float64Array {
  const order = Math.sqrt(square.length);
  return square.filter((_, at) => at % order <= at / order);
}
