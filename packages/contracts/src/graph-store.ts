/** One statement about two things, such as "Ada", "works at", "Acme". */
export interface GraphEdge {
  /** Unique for its owner. */
  id: string;
  from: string;
  relation: string;
  to: string;
}

/** Edges between named things, always within one owner. Names match whatever their case. */
export interface GraphStore {
  /** Adding an edge again changes nothing. To move one of its ends, delete it first. */
  add(owner: string, edge: GraphEdge): Promise<void>;
  /** Up to `limit` of the edges from or to `node`, ordered by id. */
  edgesOf(owner: string, node: string, limit: number): Promise<GraphEdge[]>;
  /** With no edge, it removes all that the owner has. */
  delete(owner: string, edge?: GraphEdge): Promise<void>;
}
