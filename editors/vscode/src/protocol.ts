// What the server, the extension and the panel's page tell each other. docs/pictures.md describes the server's part.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Step {
  message: string;
  ranges: Range[];
}

export interface State {
  process: string;
  learnt: string[];
}

export interface Picture {
  kind: "channels" | "ambients";
  svg: string;
}

export interface Traces {
  findings: { message: string; range: Range }[];
  trace?: { index: number; steps: Step[]; conclusion: Step; states: State[]; svg: string };
}

export interface Run {
  systems: (string | null)[];
  system: number;
  choices: number[];
  steps: Step[];
  states: State[];
  enabled: Step[];
  hasMore: boolean;
}

/** The parameters of the request `mobilens/VIEW`. */
export type Query =
  | { view: "picture"; kind?: Picture["kind"] }
  | { view: "trace"; index?: number; position?: Position }
  | { view: "run"; system?: number; choices?: number[]; seed?: number };

export type Content =
  | { view: "picture"; answer: Picture }
  | { view: "trace"; answer: Traces }
  | { view: "run"; answer: Run }
  | { view: Query["view"]; problem: string };

export type ToPage = Content & { uri: string };

export type FromPage = { ready: true } | { query: Query } | { reveal: Range } | { highlight: Range[] };
