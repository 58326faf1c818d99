// Package shop describes a flow shop: its stages, its jobs and how uncertain
// their times are. Times are real numbers in any one unit, and every time given
// is a mean.
package shop

import "github.com/flowcast/flowcast/dist"

// Shop is a set of jobs that pass through its stages, in their order unless a job has a route
// of its own; or several factories, each of which is such a shop.
type Shop struct {
	Name   string
	Stages []Stage
	Jobs   []Job
	// Laws apply wherever a stage, job or operation has no law of its own.
	Laws Laws
	// Correlation, from 0 to 1, ties a job's processing times together: it is the
	// parameter of a one-factor Gaussian copula, and each time keeps its own law.
	Correlation float64
	// Clock is one for all factories. A factory may repeat it, but not differ.
	Clock Clock
	// Calendar holds the working hours.
	Calendar Calendar
	// Customers and Products say what it costs to be late with an important job.
	Customers, Products Importance
	// Factories share nothing, and do not nest. A shop that has them has no
	// stages or jobs of its own, and its Laws, Correlation, shifts, holidays, Customers,
	// Products and HoldingCost apply where a factory has none. Their names are distinct, and
	// default to F1, F2 and so on. Job names are distinct only within a factory.
	Factories []*Shop `stored:"-"`
	// HoldingCost is a factory's cost for each unit of time by which it starts
	// before a deadline. It is above 0; nil means 1.
	HoldingCost *float64
}

// Laws holds a law for each kind of time. A zero law means fixed times.
type Laws struct {
	Times, Setups, Releases, Waits dist.Law
}

// Stage is a kind of work, and the machines that do it.
type Stage struct {
	// Name defaults to M1, M2 and so on.
	Name string
	// Machines is the number of machines; 0 means 1.
	Machines int
	// Equipment describes the machines, from the first on. Those beyond it are as the stage says.
	Equipment []Machine
	// NoMachine makes the jobs' times here waits, as for cooling or outside work. The stage
	// then has nothing else that belongs to machines.
	NoMachine bool
	// Speed divides the operations' own times, and no setup; 0 means 1.
	Speed float64
	// Hours are those of all its machines.
	Hours Hours
	// Wait is the mean wait after each operation here. A wait needs no machine, and runs on while the shop is closed.
	Wait float64
	// WaitLaw overrides the shop's law of waits, for Wait and for those of the jobs' steps here.
	WaitLaw dist.Law
	// BusyUntil gives, from the first machine on, when each is first free. A job that
	// is running on such a machine has been interrupted, and goes on then.
	BusyUntil []float64
	// BusyUntilDates gives the same as dates, for machines that have no time above.
	// A day alone keeps the machine busy to the end of that working day.
	BusyUntilDates []Date
	// Law overrides the shop's law of processing times or, with NoMachine, of waits.
	Law dist.Law
	// Setups is nil where the stage has none.
	Setups *Setups
	// Breakdowns is nil where the stage's machines never fail.
	Breakdowns *Breakdowns
}

// Machine is one machine of a stage.
type Machine struct {
	// Name is distinct among the shop's machines. It may be empty.
	Name string
	// Speed replaces the stage's, unless it is 0.
	Speed float64
	Hours Hours
	// LastFamily is that of the job which it did last, and from which its first setup starts.
	// Where the stage's setups are between jobs, it names a job.
	LastFamily string
}

// Breakdowns lengthen operations: a machine fails at random while it processes, and
// the work goes on after the repair. Both times are exponential.
type Breakdowns struct {
	// Between is the mean working time between failures.
	Between float64
	// Repair is the mean time to repair.
	Repair float64 `stored:",always"`
}

// Setups holds the times to change a machine from one job to the next.
type Setups struct {
	// Families names the rows and columns of Times. Without it they are the
	// shop's jobs, in order.
	Families []string
	// Times[a][b] is the mean setup for b after a.
	Times [][]float64
	// First[b] is the mean setup for b as the first job on a machine; nil means none.
	First []float64
	// NeedJob says that a setup cannot begin before its job has arrived.
	NeedJob bool
	// Law overrides the shop's law of setup times.
	Law dist.Law
}

// Job is one order to be made.
type Job struct {
	// Name defaults to 1, 2, 3 and so on.
	Name string
	// Operations has one entry for each stage.
	Operations []Operation `stored:"times"`
	// Route stands in place of Operations, and says more. [Shop.Route] reads either.
	Route []Step
	// After names the jobs that must be finished before this one starts.
	After []string
	// OnMachine, if not 0, says that the job is being processed now, on that machine
	// (from 1) of its first step. It stays there for its time at that step, which is
	// the time that it has left. It has no release, and comes after no job.
	OnMachine int
	// Release is the mean time before which the job cannot start.
	Release float64
	// ReleaseDate stands in place of Release. Before the clock's start it means 0.
	ReleaseDate Date
	// ReleaseLaw overrides the shop's law of release times.
	ReleaseLaw dist.Law `stored:"-"`
	// Due is the due date as a time. A job with neither it nor DueDate is never late or early.
	Due *float64
	// DueDate stands in place of Due.
	DueDate Date
	// Weight multiplies the job's tardiness in weighted-tardiness; nil means 1.
	Weight *float64
	// Family picks the job's row and column in setups by family. It is needed only at the stages that the job visits.
	Family string
	// Customer and Product are importance levels: 1 is highest, and 0 means
	// none given, which counts as the lowest.
	Customer, Product int
	// Notes are free text by column name, carried into the output.
	Notes map[string]string
}

// Operation is the work of one job at one stage.
type Operation struct {
	// Mean is the mean processing time. A time of 0 still visits the stage.
	Mean float64
	// Skip says that the job does not visit the stage, and may overtake there.
	Skip bool
	// Law overrides the stage's law. Where it has a mean of its own (three-point
	// and empirical laws), Mean must equal that.
	Law dist.Law
}

// Importance sets the penalty for a late job by its level and its place in the plan.
type Importance struct {
	// Levels is the number of levels, L. 0 means 5, or the largest in use if
	// that is more.
	Levels int
	// Penalties[level-1][position] replaces the default penalty, which is
	// 2·(L + 1 − level) + max(0, level − ideal), with ideal the level at that
	// position when the jobs are sorted by level.
	Penalties [][]float64
}
