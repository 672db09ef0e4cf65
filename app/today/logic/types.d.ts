// The parts of the contract that the checked scripts use, and the record that the browser keeps.
// A time is minutes from the midnight before the shift.

import type { Location } from "../../../simulator/report/assets/logic/places.js";

export type Load = number | Record<string, number> | null;

export interface Parcel {
  id: string;
  location: Location;
  arrival: number | null;
  forecasts?: { at: number; release: { type: string; at?: number } }[];
  window?: { earliest?: number; latest?: number };
  size?: Load;
  service?: number;
  pickup?: boolean;
  shipment?: string;
}

export interface Doorstep {
  recipient?: string;
  address?: string;
  phone?: string;
  notes?: string;
  doubt?: string;
  /** The parcel as the sheet has it, while it has no place. */
  row?: Parcel;
}

export interface ParcelStatus {
  id: string;
  state: "coming" | "here" | "sent" | "failed" | "cancelled" | "stranded";
  van?: string;
  expected_at?: number;
  promise?: number[];
  is_promised: boolean;
  risk?: string;
}

export interface Trip {
  vehicle: string;
  stops: { id: string }[];
  depart_at?: number;
  /** Absent in a trip that should leave now. */
  waits_for?: string[];
  locked?: boolean;
  /** Its place among its van's planned trips, from 0. The page adds it. */
  number?: number;
}

export interface Board {
  now: number;
  send: Trip[];
  plan: Trip[];
  expected_cost?: number;
  expected_deliveries: number;
  terms: { costs?: { currency?: string }; loading_time: number };
  vans: { id: string; vehicle: { one_way?: boolean; capacity?: Load } }[];
  trips: { route: Trip; parcels: string[]; ahead: { id: string }[] }[];
  parcels: ParcelStatus[];
  day: { parcels: Parcel[] };
}

export interface Lock {
  parcels: string[];
  not_before?: number;
  reorder?: boolean;
}

export interface DayEvent {
  type: string;
  at?: number;
  van?: string;
  parcels?: string[];
  rows?: Parcel[];
  locks?: Lock[];
}

/** One thing that the dispatcher reported, which one Undo takes back. */
export interface Step {
  id: string;
  at: number;
  text: string;
  events: DayEvent[];
  undone: boolean;
  /** By parcel, as a sheet has them. */
  doorsteps?: Record<string, Doorstep>;
  /** By parcel, the dispatcher's own corrections to those. */
  edits?: Record<string, Doorstep>;
  /** The sheet that it lists, as `listings.js` packs it. */
  sheet?: { ids: string[]; patches: Partial<Parcel>[] };
  tally?: string;
  /** A list that was printed or shared. */
  printed?: { van: string; parcels: string[] };
  /** The page should say what it costs. */
  is_override?: boolean;
}
