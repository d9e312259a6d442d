import { INPUTS, type Output, type Results, URIS } from "../protocol.ts";
import { Server } from "./server.ts";
import type { State } from "./state.ts";

/** Does long work in a server of its own. Only ending a worker stops the evaluator, and the editors' server must stay. */
export class Runner {
  private server: Server | undefined;
  private isRunning = false;

  /** Stops the run before it, whose promise then never settles. */
  async run<O extends Output>(output: O, state: State): Promise<Results[O]> {
    this.stop();
    const server = (this.server ??= new Server());
    server.setDialect(state.dialect);
    for (const input of INPUTS) server.setText(URIS[input], state[input]);
    this.isRunning = true;
    try {
      return await server.request(output);
    } finally {
      if (server === this.server) this.isRunning = false;
    }
  }

  stop(): void {
    if (!this.isRunning) return;
    this.server?.terminate();
    this.server = undefined;
    this.isRunning = false;
  }
}
