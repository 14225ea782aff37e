// The parts of the API's JSON that the dashboard reads. proto/fleettwin/v1 documents each field.

declare const Chart: typeof import("chart.js").Chart;

declare namespace api {
  interface Definition {
    name: string;
    units: "SI" | "US";
    tails: string[];
    control_points: {
      name: string;
      part: string;
      inspection_method: string;
      stress?: { channel: string };
    }[];
    inspection_methods: { name: string; sd?: number }[];
    missions: { name: string }[];
    planning?: Planning;
  }
  interface Check {
    name: string;
    every_hours?: number;
    every_months?: number;
  }
  interface Planning {
    open_crack_share?: number;
    longest_interval?: { flights?: number; hours?: number; months?: number };
    checks?: Check[];
    hangar?: { capacity?: number; days?: number };
    costs?: { inspection?: number; extra_visit?: number; repair?: number; failure?: number };
    hours_per_year?: number;
  }
  interface Moment {
    flights: number;
    hours?: number;
    date?: string;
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
    at: Moment;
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
    now: Moment;
    taken_as_new: boolean;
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
    crack_size?: number;
    unsized?: string;
    size_bound?: string;
  }
  interface Doubt {
    kind: string;
    reason: string;
  }
  interface Place {
    after_flight?: number;
    airframe_hours?: number;
    date?: string;
  }
  /** What inspections, repairs and part changes share. */
  interface Work extends Place {
    tail: string;
    inspector: string;
    work_order: string;
    remarks: string;
    withdrawn: boolean;
    sequence: string;
    doubts: Doubt[];
  }
  interface Inspection extends Work, Finding {
    control_point: string;
    method: string;
    repeat: number;
    released: boolean;
  }
  interface Repair extends Work {
    control_point: string;
    kind: string;
  }
  interface PartChange extends Work {
    part: string;
    serial: string;
    prior_service?: ServicePeriod;
  }
  interface Assessment {
    record: Inspection;
    at: Moment;
    use: string;
    forecast: { level: number; value: number }[];
    flags: string[];
  }
  interface PointTwin {
    crack_size: Distribution;
    critical_size: Distribution;
    /** Absent if the calculation failed, which leaves only the records. */
    damage?: Damage;
    parameters: { name: string; distribution: Distribution; prior: Distribution }[];
    history: CrackSizeAt[];
    inspections: Assessment[];
    work: { repair?: Repair; part_change?: PartChange; at: Moment }[];
    serial: string;
    sensors: object[];
    events: { after_flight: number; kind: string }[];
  }
  type Twin = TailAnswer<PointTwin>;
  interface PointExplanation {
    informing_tails: number;
    own_life: LifeQuantile[];
    coupled_life: LifeQuantile[];
    influences: (Finding & { tail: string; at: Moment; early_life_change: number })[];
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
    last_safe?: Moment;
    flights: { at: Moment; sfpof?: Probability; pcd?: Probability }[];
  }
  interface Outcome {
    probability?: Probability;
    next_flight?: Probability;
    safe_flights?: number;
    last_safe?: Moment;
    interval_end?: Moment;
  }
  interface Remedy {
    kind: string;
    method: string;
    a50?: number;
    outcome: Outcome;
    control_points: string[];
  }
  interface Expectation {
    inspections: number;
    repairs: number;
    failures: number;
    cost?: number;
  }
  interface Risk extends TailAnswer<{ profile?: RiskProfile }> {
    profile?: RiskProfile;
    horizon_flights: number;
    limit: number;
    if_nothing_found?: Outcome;
    if_found?: Outcome;
    remedies: Remedy[];
    expectation?: Expectation;
  }
  interface Due {
    tail: string;
    flights_flown: number;
    last_safe_flight?: number;
    control_point: string;
    next_flight?: Probability;
    pcd?: Probability;
    flags: string[];
    now: Moment;
    taken_as_new: boolean;
    due?: Moment;
    reason: string;
    if_nothing_found?: Outcome;
    remedies: Remedy[];
  }
  type DatedMoment = Moment & { date: string };
  interface Visit {
    tail: string;
    at: DatedMoment;
    due: DatedMoment;
    reason: string;
    check: string;
    grounded_days: number;
    pcd?: Probability;
    cannot_clear: boolean;
    remedies: Remedy[];
    repairs_open_crack: boolean;
  }
  interface DeferralEffect {
    tail: string;
    scheduled_at: Moment;
    deferred_to: Moment;
    scheduled_sfpof?: Probability;
    deferred_sfpof?: Probability;
    scheduled: Expectation;
    deferred: Expectation;
    is_overdue: boolean;
  }
  interface Schedule {
    start_date: string;
    end_date: string;
    visits: Visit[];
    unscheduled_tails: string[];
    unfinished_tails: string[];
    expectation?: Expectation;
    deferral?: DeferralEffect;
    icalendar: string;
  }
  interface Plan {
    planning: Planning;
    schedule?: Schedule;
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
  interface ExceedanceCurve {
    channel: string;
    levels: number[];
    counts: number[];
    per_flights: boolean;
    flights: number;
  }
  interface PointUsage {
    hours?: number;
    equivalent_hours?: number;
    severity?: number;
    recorded_severity?: number;
    estimated_share: number;
    serial: string;
  }
  interface TailUsage extends TailAnswer<PointUsage> {
    exceedances: ExceedanceCurve[];
  }
  interface FleetUsage {
    has_defined_baseline: boolean;
    tails: TailUsage[];
    exceedances: ExceedanceCurve[];
  }
  interface ServicePeriod {
    hours?: number;
    flights?: number;
    mission_mix: { mission: string; share?: number }[];
    severity?: number;
    start_date?: string;
    end_date?: string;
  }
  interface LogbookEntry {
    date: string;
    start_date?: string;
    hours: number;
    flights?: number;
    landings?: number;
    mission: string;
    remarks: string;
    withdrawn: boolean;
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
    GetTail: { last_flight: number; prior_service: ServicePeriod[] };
    GetTwin: Twin;
    GetRemainingLife: Life;
    ListRemainingLives: { lives: Life[]; next_page_token: string };
    GetRisk: Risk;
    PlanInspections: Plan;
    ExplainLife: Explanation;
    RecordInspections: { receipt: Receipt };
    ListInspections: { inspections: Inspection[]; next_page_token: string };
    CorrectInspection: object;
    WithdrawInspection: object;
    RecordRepairs: { receipt: Receipt };
    ListRepairs: { repairs: Repair[]; next_page_token: string };
    WithdrawRepair: object;
    RecordPartChanges: { receipt: Receipt };
    ListPartChanges: { part_changes: PartChange[]; next_page_token: string };
    WithdrawPartChange: object;
    ListLogbook: { entries: LogbookEntry[]; next_page_token: string };
    GetUsage: FleetUsage;
    GetReport: { html: string; pages: number; stale: boolean };
    ImportTails: Import;
    ImportLogbook: Import;
    ImportRepairs: Import;
    ImportPartChanges: Import;
    ImportRecorderLogs: Import;
    ImportLoads: Import;
    ImportInspections: Import;
    ListFlights: { flights: FlightSummary[]; next_page_token: string };
    ReviewFlights: object;
    GetDataQuality: DataQuality;
  }
}
