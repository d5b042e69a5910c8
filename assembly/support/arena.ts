/** Raw, zeroed memory that is given back all at once. */
export class Arena {
  private blocks: usize[] = [];

  take(bytes: usize): usize {
    const block = heap.alloc(bytes + 16);
    memory.fill(block, 0, bytes + 16);
    this.blocks.push(block);
    return block;
  }

  doubles(count: i32): usize {
    return this.take((<usize>count) << 3);
  }

  release(): void {
    while (this.blocks.length > 0) heap.free(this.blocks.pop());
  }
}
