# docs/guides/operations.md says what to do about each.
groups:
  - name: fleettwin
    rules:
      - alert: FleettwinDown
        expr: up{job="fleettwin"} == 0
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "The server does not answer." }
      - alert: FleettwinJournalFailing
        expr: increase(fleettwin_journal_failures_total[5m]) > 0
        labels: { severity: critical }
        annotations: { summary: "Calls are failing on the disk." }
      - alert: FleettwinCutOff
        expr: fleettwin_cut_off > 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "The server cannot reach its shared journal, so its answers are stale." }
      - alert: FleettwinDiskLow
        expr: fleettwin_disk_free_bytes < 2e9 or predict_linear(fleettwin_disk_free_bytes[6h], 3 * 86400) < 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "The disk has under 2 GB left, or fills within three days." }
      - alert: FleettwinTwinsBehind
        expr: min_over_time(fleettwin_pending_facts[5m]) > 1000
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "The twins are not keeping up with the facts." }
      - alert: FleettwinTwinFailed
        expr: increase(fleettwin_twin_failures_total[1h]) > 0
        labels: { severity: critical }
        annotations: { summary: "A twin's computation failed, so a tail has no answer." }
      - alert: FleettwinSurprise
        expr: increase(fleettwin_surprises_total[1h]) > 0
        labels: { severity: info }
        annotations: { summary: "A finding was far from its forecast, or sensors saw an impact." }
      - alert: FleettwinQuarantine
        expr: fleettwin_quarantined_flights + fleettwin_quarantined_inspections > 0
        for: 5m
        labels: { severity: info }
        annotations: { summary: "Doubtful records are waiting for a review." }
      - alert: FleettwinRecorderSilent
        expr: fleettwin_silent_recorders > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "A tail's recorder has sent nothing for long, so its life may be too long." }
      - alert: FleettwinCallsFailing
        expr: sum by (job, instance) (rate(fleettwin_rpc_seconds_count{code=~"INTERNAL|DATA_LOSS|RESOURCE_EXHAUSTED"}[5m])) > 0
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "Calls keep failing, or running into a limit." }
      - alert: FleettwinAccessRefused
        expr: increase(fleettwin_access_refusals_total[5m]) > 20
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "Calls keep being refused for their tokens." }
      - alert: FleettwinCertificateExpiring
        expr: (fleettwin_certificate_expiry_timestamp_seconds > 0) - time() < 21 * 86400
        labels: { severity: warning }
        annotations: { summary: "The certificate expires within three weeks." }
