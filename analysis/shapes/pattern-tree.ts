import type { Codes } from "../../grammar/characters.ts";
import { NO_SLOT, type Pattern, slotEnd } from "./pattern.ts";

// A node is six numbers in one array, so that the nodes of a pattern lie together in memory. Node 0 is the root.
/** The kind of literal slot that the node starts with, or NO_SLOT. */
const SLOT = 0;
/** The range, in `codes`, of the fixed text after that slot. */
const FROM = 1;
const TO = 2;
const CHILD = 3;
const SIBLING = 4;
/** The position in `values`, counted from 1, of the pattern that ends at this node. 0 if none does. */
const VALUE = 5;
const NODE_LENGTH = 6;

let viewed: Codes | undefined;
let view: DataView = new DataView(new ArrayBuffer(0));
/** The siblings that a search has yet to try, each with its place in the text. */
const untried: number[] = [];

/** A radix tree of patterns, which finds one that a text fits in a single pass over the text. */
export class PatternTree<Value> {
  private readonly values: Value[] = [];
  private nodes = new Int32Array(64 * NODE_LENGTH);
  private nodesEnd = NODE_LENGTH;
  private codes = new Uint8Array(1024);
  private words = new DataView(this.codes.buffer);
  private codesEnd = 0;

  /** A text matches a pattern if it differs only in the slots, and has a whole literal of the right kind in each. */
  find(sql: string, actual: Codes): Value | undefined {
    if (viewed !== actual) [viewed, view] = [actual, new DataView(actual.buffer)];
    const { nodes, codes, words } = this;
    const actualWords = view;
    const { length } = sql;
    let node = nodes[CHILD] as number;
    let start = 0;
    let depth = 0;
    while (node !== 0 || depth > 0) {
      if (node === 0) {
        start = untried[--depth] as number;
        node = untried[--depth] as number;
      }
      const slot = nodes[node + SLOT] as number;
      const to = nodes[node + TO] as number;
      const sibling = nodes[node + SIBLING] as number;
      let from = nodes[node + FROM] as number;
      let at = slot === NO_SLOT ? start : slotEnd(sql, actual, start, slot);
      if (at >= 0 && at + to - from <= length) {
        for (; from + 4 <= to && actualWords.getInt32(at, true) === words.getInt32(from, true); from += 4) at += 4;
        for (; from < to && actual[at] === codes[from]; from++) at++;
      }
      if (at < 0 || from < to) {
        node = sibling;
        continue;
      }
      if (at === length && nodes[node + VALUE] !== 0) return this.values[(nodes[node + VALUE] as number) - 1];
      if (sibling !== 0) {
        untried[depth++] = sibling;
        untried[depth++] = start;
      }
      node = nodes[node + CHILD] as number;
      start = at;
    }
    return undefined;
  }

  add({ text, runs }: Pattern, value: Value): void {
    this.makeRoom(runs.length, text.length);
    let node = 0;
    for (let run = 0; run < runs.length; run += 3) {
      let slot = runs[run - 1] ?? NO_SLOT;
      const end = runs[run + 1] as number;
      for (let at = runs[run] as number; slot !== NO_SLOT || at < end; slot = NO_SLOT) {
        node = this.descend(node, slot, text, at, end);
        at += (this.nodes[node + TO] as number) - (this.nodes[node + FROM] as number);
      }
    }
    this.nodes[node + VALUE] = this.values.push(value);
  }

  /** Finds, creates or splits off the child for a slot and the longest possible prefix of the text after it. */
  private descend(parent: number, slot: number, text: string, start: number, end: number): number {
    const { nodes, codes } = this;
    let link = parent + CHILD;
    for (let node = nodes[link] as number; node !== 0; link = node + SIBLING, node = nodes[link] as number) {
      const from = nodes[node + FROM] as number;
      const to = nodes[node + TO] as number;
      if (nodes[node + SLOT] !== slot || (slot === NO_SLOT && codes[from] !== text.charCodeAt(start))) continue;
      let cut = from;
      for (let at = start; cut < to && at < end && codes[cut] === text.charCodeAt(at); at++) cut++;
      if (cut < to) {
        const rest = this.make([NO_SLOT, cut, to, nodes[node + CHILD] as number, 0, nodes[node + VALUE] as number]);
        nodes.set([slot, from, cut, rest, nodes[node + SIBLING] as number, 0], node);
      }
      return node;
    }
    const from = this.codesEnd;
    for (let at = start; at < end; at++) codes[this.codesEnd++] = text.charCodeAt(at);
    nodes[link] = this.make([slot, from, this.codesEnd, 0, 0, 0]);
    return nodes[link] as number;
  }

  private make(fields: readonly number[]): number {
    this.nodes.set(fields, this.nodesEnd);
    this.nodesEnd += NODE_LENGTH;
    return this.nodesEnd - NODE_LENGTH;
  }

  private makeRoom(nodeCount: number, codeCount: number): void {
    const { nodes, codes } = this;
    const nodesEnd = this.nodesEnd + NODE_LENGTH * nodeCount;
    if (nodesEnd > nodes.length) {
      this.nodes = new Int32Array(2 * nodesEnd);
      this.nodes.set(nodes);
    }
    if (this.codesEnd + codeCount > codes.length) {
      this.codes = new Uint8Array(2 * (this.codesEnd + codeCount));
      this.codes.set(codes);
      this.words = new DataView(this.codes.buffer);
    }
  }
}
