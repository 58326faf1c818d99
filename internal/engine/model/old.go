package model

// Skipped says whether the job passes the stage by.
func (m *Model) Skipped(job, stage int) bool { return m.Skips != nil && m.Skips[job*m.Stages+stage] }

// IsLine says that no job can overtake.
func (m *Model) IsLine() bool { return m.Uses.Within(KeepOrder) }

// HasSetups says whether any stage has setups.
func (m *Model) HasSetups() bool { return m.Uses.Has(SetupTimes) }

// HasReleases says whether any job is released after time 0.
func (m *Model) HasReleases() bool { return m.Uses.Has(Releases) }
