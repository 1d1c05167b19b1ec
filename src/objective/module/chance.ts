import { RandomStreams } from './random-streams';

export class Chance extends RandomStreams {
  deal(stream: number): void {
    this.select(stream);
  }

  dealAgain(): void {
    this.rewind();
  }
}
