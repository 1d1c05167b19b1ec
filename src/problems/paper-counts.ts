import type { Method } from '../base/options';

export interface PaperCounts {
  iterations: number;
  evaluations: number;
  aggregations?: number;
}

/**
 * As printed by Sahu and Pattanaik, for memory 5 and random starts: AggMBFGS's iterations, evaluations and
 * aggregations, then M-LBFGS's iterations and evaluations. They are shown beside ours and used for nothing else.
 */
const PRINTED: Record<string, number[] | undefined> = {
  ARGLINA: [2, 3, 0, 2, 3],
  ARGLINB: [3, 49, 0, 3, 49],
  ARGLINC: [3, 49, 0, 3, 49],
  ARGTRIGLS: [669, 10362, 0, 669, 10362],
  ARWHEAD: [49, 212, 43, 59, 235],
  'BA-L1LS': [352, 8284, 0, 352, 8284],
  'BA-L1SPLS': [50, 1549, 0, 50, 1549],
  BDQRTIC: [62, 718, 0, 62, 718],
  BOX: [207, 1399, 106, 280, 1930],
  BOXPOWER: [10, 71, 1, 10, 71],
  BROWNAL: [17, 114, 1, 17, 115],
  BROYDN3DLS: [89, 429, 0, 89, 429],
  BROYDN7D: [7830, 49931, 0, 7830, 49931],
  BROYDNBDLS: [104, 756, 0, 104, 756],
  BRYBND: [104, 756, 0, 104, 756],
  CHAINWOO: [353, 3630, 0, 353, 3630],
  CHNROSNB: [335, 3065, 0, 335, 3065],
  CHNRSNBM: [344, 3200, 0, 344, 3200],
  CURLY10: [2183, 28121, 0, 2183, 28182],
  CURLY20: [417, 6167, 0, 417, 6167],
  CURLY30: [326, 5383, 0, 326, 5383],
  DIXMAANA: [15, 40, 9, 19, 52],
  DIXMAANB: [32, 63, 0, 32, 63],
  DIXMAANC: [25, 57, 0, 25, 57],
  DIXMAAND: [19, 50, 0, 19, 50],
  DIXMAANE: [268, 498, 0, 268, 498],
  DIXMAANF: [203, 250, 0, 203, 250],
  DIXMAANG: [132, 224, 0, 132, 224],
  DIXMAANH: [288, 1066, 0, 288, 1066],
  DIXMAANI: [201, 230, 0, 201, 230],
  DIXMAANJ: [128, 253, 0, 128, 253],
  DIXMAANK: [132, 301, 0, 132, 301],
  DMN15333LS: [12, 253, 1, 13, 253],
  DMN37142LS: [8531, 80501, 0, 8531, 80501],
  ERRINROS: [60, 604, 0, 60, 604],
  ERRINRSM: [74, 721, 0, 74, 721],
  FLETBV3M: [10, 86, 3, 12, 141],
  HILBERTA: [13, 48, 10, 15, 50],
  NONCVXU2: [34, 138, 6, 36, 142],
  NONDQUAR: [33, 231, 0, 33, 231],
  POWELLSG: [28, 269, 38, 39, 155],
  POWER: [55, 1841, 0, 55, 1841],
  SPARSQUR: [78, 1018, 0, 78, 1018],
  TESTQUAD: [4866, 95084, 0, 4866, 95084],
  TQUARTIC: [236, 2939, 633, 342, 1434],
  YATP2LS: [264, 3062, 0, 264, 3062],
  YATP1LS: [46, 400, 25, 56, 294],
};

export function paperCounts(name: string, method: Method): PaperCounts | undefined {
  const row = PRINTED[name];
  if (row && method === 'aggmbfgs') return { iterations: row[0], evaluations: row[1], aggregations: row[2] };
  if (row && method === 'mlbfgs') return { iterations: row[3], evaluations: row[4] };
  return undefined;
}
