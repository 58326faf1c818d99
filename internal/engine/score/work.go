package score

// Work is counted, not timed, so that a budget gives the same result on every
// processor. The prices are about the nanoseconds that each step takes on one
// AVX-512 core; only their rough ratios matter.
const (
	workCall         = 30  // entering the loops
	workLoad         = 20  // setting an order
	workPerJob       = 0.5 // the same, for each job
	workCharge       = 1.5 // one job's part in one sum
	workLineCell     = 0.7 // one operation of a line in one block of 16-bit lanes
	workSetupFactor  = 2.5 // the same with setups
	workJoinFactor   = 3   // the same with heads and tails
	workPlacesFactor = 5   // the same in lanes that must first be filled
	workLayCell      = 2   // putting one operation of a hybrid shop at its plan position
	workQueueCell    = 5   // serving it at a plain stage
	workDispatchCell = 25  // the same at any other stage, for each machine
	workUnpack       = 30  // a job's finishes, put back in plan order
	workStrict       = 0.4 // one operation of a strict list in one block, for each machine and two more
	workPass         = 2   // the same under another rule, twice for each machine and six times more
	workLookUp       = 1   // eight classes of setups, looked up for one machine
	workTurns        = 4   // finding the turn of one operation in a plan of a real shop
	workLaneByLane   = 12  // one simple step in each lane of a block, in plain Go
	workListLane     = 700 // one operation of a list, where each lane is served on its own
	workLaneCell     = 0.3 // one operation in a runner's lanes
	workPlainCell    = 4   // one operation of a line without setups, in a float64 timetable
	workStageCell    = 20  // the same in any shop that is run stage by stage
	workEventCell    = 120 // the same in the reference simulation
	workRealCell     = 350 // the same where it looks up hours, or passes over jobs that a machine may not do
	workMeasure      = 4   // one job's part in one measure of such a timetable
	workMean         = 12  // one block's part in a mean
	workRank         = 250 // one block's part in a percentile
)
