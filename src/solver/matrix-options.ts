export { refuseMatrixOptions } from '../base/resolve-options';
