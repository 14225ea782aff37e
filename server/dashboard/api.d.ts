// The parts of the API's JSON that the dashboard reads. proto/fleettwin/v1 documents each field.

declare const Chart: typeof import("chart.js").Chart;

declare namespace api {
  interface Definition {
    name: string;
    units: "SI" | "US";
    tails: string[];
    control_points: { name: string; stress?: { channel: string } }[];
    inspection_methods: { name: string; sd?: number }[];
  }
  interface Fleet {
    sequence: string;
    definition: Definition;
  }
  interface Damage {
    name: string;
    unit: string;
  }
  interface Distribution {
    mean: number;
    sd: number;
    quantiles: { level: number; value: number }[];
  }
  interface CrackSizeAt {
    flight: number;
    crack_size: Distribution;
  }
  interface LifeQuantile {
    level: number;
    flights: number;
    censored: boolean;
    hours?: number;
    end_time?: string;
  }
  interface PointAnswer {
    control_point: string;
    flags: string[];
    error: string;
  }
  interface TailAnswer<Point> {
    tail: string;
    sequence: string;
    flights_flown: number;
    flags: string[];
    control_points: (Point & PointAnswer)[];
  }
  interface PointLife {
    /** Absent if the calculation failed. */
    damage?: Damage;
    quantiles: LifeQuantile[];
    forecast: CrackSizeAt[];
  }
  interface Life extends TailAnswer<PointLife> {
    quantiles: LifeQuantile[];
    governing_control_point: string;
  }
  interface Finding {
    after_flight: number;
    crack_size: number;
    unsized: string;
    size_bound: string;
  }
  interface Doubt {
    kind: string;
    reason: string;
  }
  interface Inspection extends Finding {
    tail: string;
    control_point: string;
    released: boolean;
    doubts: Doubt[];
  }
  interface Assessment extends Finding {
    sd: number;
    forecast: { level: number; value: number }[];
    flags: string[];
  }
  interface PointTwin {
    crack_size: Distribution;
    critical_size: Distribution;
    damage: Damage;
    parameters: { name: string; distribution: Distribution; prior: Distribution }[];
    history: CrackSizeAt[];
    inspections: Assessment[];
    repairs: { after_flight: number; kind: string }[];
    sensors: object[];
    events: { after_flight: number; kind: string }[];
  }
  type Twin = TailAnswer<PointTwin>;
  interface PointExplanation {
    informing_tails: number;
    own_life: LifeQuantile[];
    coupled_life: LifeQuantile[];
    influences: (Finding & { tail: string; early_life_change: number })[];
    damage: Damage;
  }
  type Explanation = TailAnswer<PointExplanation>;
  interface Probability {
    value: number;
    upper_bound: boolean;
  }
  interface RiskProfile {
    next_flight: Probability;
    within_horizon: Probability;
    limit_flight?: number;
    flights: { flight: number; sfpof?: Probability; pcd?: Probability }[];
  }
  interface Risk extends TailAnswer<{ profile?: RiskProfile }> {
    profile?: RiskProfile;
    horizon_flights: number;
    limit: number;
  }
  interface Due {
    tail: string;
    flights_flown: number;
    last_safe_flight?: number;
    control_point: string;
    next_flight?: Probability;
    pcd?: Probability;
    flags: string[];
  }
  interface Plan {
    limit: number;
    horizon_flights: number;
    goal: string;
    tails: Due[];
    picks: {
      tail: string;
      pof_without?: Probability;
      pof_with?: Probability;
      variance_removed?: number;
    }[];
  }
  interface Changes {
    sequence: string;
    changed_tails: string[];
    whole_fleet: boolean;
    stale: boolean;
  }
  interface Receipt {
    added: string;
    repeated: string;
    corrected: string;
    superseded: string;
    quarantined: QuarantinedRecord[];
  }
  interface QuarantinedRecord {
    tail: string;
    flight: number;
    control_point: string;
    doubts: Doubt[];
  }
  interface Import {
    receipt: Receipt;
    notes: string[];
    placements: { number: number; effect: string; start_time: string; hours: number }[];
    renumbered_flights: number;
  }
  interface FlightSummary {
    tail: string;
    number: number;
    start_time?: string;
    hours?: number;
    channels: { channel: string; least: number; greatest: number }[];
    status: string;
    doubts: Doubt[];
    review?: { decision: string; note: string; recorded_by: string };
    sequence: string;
  }
  interface TailQuality {
    tail: string;
    flights_flown: number;
    used_flights: number;
    quarantined_flights: number;
    voided_flights: number;
    missing_flights: number;
    valid_share?: number;
    last_flight_time?: string;
    recorder_silent: boolean;
    quarantined_inspections: number;
  }
  interface DataQuality {
    tails: TailQuality[];
    plausibility?: { warnings: string[] };
  }

  interface Responses {
    ListFleets: {
      fleets: Fleet[];
      fleets_elsewhere: string[];
      stale: boolean;
      next_page_token: string;
    };
    ListReadings: {
      readings: {
        control_point: string;
        after_flight: number;
        components: { name: string; value: number }[];
      }[];
      next_page_token: string;
    };
    GetServerStatus: { caller?: { name: string; role: string } };
    GetFleet: Fleet;
    GetTail: { last_flight: number };
    GetTwin: Twin;
    GetRemainingLife: Life;
    ListRemainingLives: { lives: Life[] };
    GetRisk: Risk;
    PlanInspections: Plan;
    ExplainLife: Explanation;
    RecordInspections: { receipt: Receipt };
    ListInspections: { inspections: Inspection[]; next_page_token: string };
    CorrectInspection: object;
    WithdrawInspection: object;
    ImportRecorderLogs: Import;
    ImportLoads: Import;
    ImportInspections: Import;
    ListFlights: { flights: FlightSummary[]; next_page_token: string };
    ReviewFlights: object;
    GetDataQuality: DataQuality;
  }
}
