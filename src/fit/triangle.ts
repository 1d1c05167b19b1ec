export { dot, IncrementalQR as Triangle } from './incremental-qr';
