// The parts of the contract that the checked scripts use, and the record that the browser keeps.
// A time is minutes from the midnight before the shift.

import type { Location } from "../../../simulator/report/assets/logic/places.js";

export type Load = number | Record<string, number> | null;

export interface Parcel {
  id: string;
  location: Location;
  arrival: number | null;
  forecasts?: { at: number; release: { type: string; at?: number; mean?: number; source?: string } }[];
  window?: { earliest?: number; latest?: number };
  size?: Load;
  service?: number;
  parking?: number;
  value?: number;
  needs?: string[];
  pickup?: boolean;
  shipment?: string;
  departed?: number;
  delivered?: number;
  failed?: boolean;
  cancelled_at?: number;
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

/** A parcel as the sheets and the dispatcher have described it so far. */
export interface Order {
  /** When it was last listed. */
  at: number;
  row: Parcel;
  doorstep: Doorstep;
  isUnplaced: boolean;
  /** Why its row could not be read. */
  fault?: string;
  /** Those for which a sheet of it had a column. */
  fields: string[];
  /** These two are the dispatcher's own, and stand over any sheet. */
  corrections: Partial<Parcel>;
  edits: Doorstep;
}

/** One day of the answer of `/days`, with what that says of the whole file. */
export interface SheetDay {
  day: { parcels: Parcel[] };
  date: string | null;
  clock: boolean;
  origins: Record<string, string>;
  doorsteps: Record<string, Doorstep>;
  delivered: string[];
  unplaced: Record<string, Parcel>;
  unreadable: Record<string, string | null>;
  suspects: Record<string, string>;
  renamed: Record<string, string>;
  cancelled: string[];
  headers: string[];
  /** The header of each field that has a column. */
  columns: Record<string, string>;
  guessed: string[];
  /** The page adds these: ids as written with the orders that they mean, and the count of the rows in words. */
  aliases?: [string, string][];
  tally?: string;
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
  broken_limits: string[];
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
  has_arrivals?: boolean;
  faults?: Record<string, string>;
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
  sheet?: { ids: string[]; patches: Partial<Parcel>[] } & Partial<Pick<SheetDay, "columns" | "headers" | "aliases">>;
  /** Once it is unpacked: by parcel, why its row was not taken. */
  leftOut?: Map<string, string>;
  tally?: string;
  /** A list that was printed or shared. */
  printed?: { van: string; parcels: string[]; depart_at?: number };
  /** By parcel, a digest of what its driver was told of it. */
  marks?: Record<string, string>;
  /** The page should say what it costs. */
  is_override?: boolean;
}
