package shop

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/flowcast/flowcast/dist"
	"github.com/flowcast/flowcast/internal/problem"
)

const (
	formatPrefix  = "flowcast-shop/"
	formatVersion = 1
)

// The types below are the stored format, kept apart from the model so that
// either can grow. docs/shop.schema.json describes them.
type (
	shopJSON struct {
		Schema string `json:"$schema,omitzero"`
		Format string `json:"format"`
		factoryJSON
		Factories []factoryJSON `json:"factories,omitzero"`
	}
	factoryJSON struct {
		Name        string         `json:"name,omitzero"`
		HoldingCost *float64       `json:"holding_cost,omitzero"`
		Clock       clockJSON      `json:"clock,omitzero"`
		Calendar    calendarJSON   `json:"calendar,omitzero"`
		Correlation float64        `json:"correlation,omitzero"`
		Laws        lawsJSON       `json:"laws,omitzero"`
		Stages      []stageJSON    `json:"stages,omitzero"`
		Jobs        []jobJSON      `json:"jobs,omitzero"`
		Customers   importanceJSON `json:"customers,omitzero"`
		Products    importanceJSON `json:"products,omitzero"`
	}
	clockJSON struct {
		Start Date   `json:"start,omitzero"`
		Unit  string `json:"unit,omitzero"`
		Zone  string `json:"zone,omitzero"`
	}
	calendarJSON struct {
		Shifts   string   `json:"shifts,omitzero"`
		Holidays []string `json:"holidays,omitempty"`
	}
	breakdownsJSON struct {
		Between float64 `json:"between"`
		Repair  float64 `json:"repair"`
	}
	lawsJSON struct {
		Times    dist.Law `json:"times,omitzero"`
		Setups   dist.Law `json:"setups,omitzero"`
		Releases dist.Law `json:"releases,omitzero"`
	}
	stageJSON struct {
		Name           string          `json:"name,omitzero"`
		Machines       int             `json:"machines,omitzero"`
		BusyUntil      []float64       `json:"busy_until,omitempty"`
		BusyUntilDates []Date          `json:"busy_until_dates,omitempty"`
		Law            dist.Law        `json:"law,omitzero"`
		Setups         *setupsJSON     `json:"setups,omitzero"`
		Breakdowns     *breakdownsJSON `json:"breakdowns,omitzero"`
	}
	setupsJSON struct {
		Families []string    `json:"families,omitzero"`
		Times    [][]float64 `json:"times"`
		First    []float64   `json:"first,omitzero"`
		NeedJob  bool        `json:"need_job,omitzero"`
		Law      dist.Law    `json:"law,omitzero"`
	}
	jobJSON struct {
		Name        string            `json:"name,omitzero"`
		Times       []timeJSON        `json:"times"`
		OnMachine   int               `json:"on_machine,omitzero"`
		Release     timeJSON          `json:"release,omitzero"`
		ReleaseDate Date              `json:"release_date,omitzero"`
		Due         *float64          `json:"due,omitzero"`
		DueDate     Date              `json:"due_date,omitzero"`
		Weight      *float64          `json:"weight,omitzero"`
		Family      string            `json:"family,omitzero"`
		Customer    int               `json:"customer,omitzero"`
		Product     int               `json:"product,omitzero"`
		Notes       map[string]string `json:"notes,omitempty"`
	}
	// timeJSON is null, a number or an object.
	timeJSON struct {
		Mean *float64 `json:"mean,omitzero"`
		Law  dist.Law `json:"law,omitzero"`
	}
	importanceJSON struct {
		Levels    int         `json:"levels,omitzero"`
		Penalties [][]float64 `json:"penalties,omitzero"`
	}
)

// MarshalJSON writes the format flowcast-shop/1, which holds all of a valid
// shop. It refuses a shop that is not valid.
func (s Shop) MarshalJSON() ([]byte, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	out := shopJSON{Format: formatPrefix + strconv.Itoa(formatVersion), factoryJSON: storeFactory(&s)}
	for _, f := range s.Factories {
		out.Factories = append(out.Factories, storeFactory(f))
	}
	var buf bytes.Buffer
	enc := json.NewEncoder(&buf)
	enc.SetEscapeHTML(false)
	err := enc.Encode(out)
	return bytes.TrimSpace(buf.Bytes()), err
}

func storeFactory(s *Shop) factoryJSON {
	out := factoryJSON{
		Name: s.Name, HoldingCost: s.HoldingCost, Laws: lawsJSON(s.Laws), Correlation: s.Correlation,
		Clock: clockJSON(s.Clock), Calendar: calendarJSON(s.Calendar),
		Customers: importanceJSON(s.Customers), Products: importanceJSON(s.Products),
	}
	for _, st := range s.Stages {
		out.Stages = append(out.Stages, stageJSON{
			st.Name, st.Machines, st.BusyUntil, st.BusyUntilDates, st.Law, (*setupsJSON)(st.Setups), (*breakdownsJSON)(st.Breakdowns),
		})
	}
	for j := range s.Jobs {
		out.Jobs = append(out.Jobs, storeJob(&s.Jobs[j]))
	}
	return out
}

func storeJob(job *Job) jobJSON {
	out := jobJSON{
		Name: job.Name, Times: make([]timeJSON, len(job.Operations)), Due: job.Due, Weight: job.Weight,
		Family: job.Family, Customer: job.Customer, Product: job.Product, Notes: job.Notes,
		OnMachine: job.OnMachine, ReleaseDate: job.ReleaseDate, DueDate: job.DueDate,
	}
	for k := range job.Operations {
		if op := &job.Operations[k]; !op.Skip {
			out.Times[k] = storeTime(&op.Mean, op.Law)
		}
	}
	if job.Release != 0 || !job.ReleaseLaw.IsZero() {
		out.Release = storeTime(&job.Release, job.ReleaseLaw)
	}
	return out
}

func storeTime(mean *float64, law dist.Law) timeJSON {
	if own, ok := law.Mean(); ok && own == *mean {
		mean = nil
	}
	return timeJSON{mean, law}
}

// MarshalJSON writes the shortest of the three forms.
func (t timeJSON) MarshalJSON() ([]byte, error) {
	if t.Law.IsZero() {
		return json.Marshal(t.Mean)
	}
	type object timeJSON
	return json.Marshal(object(t))
}

// UnmarshalJSON reads the format flowcast-shop/1. It refuses other versions,
// unknown or repeated fields and a shop that is not valid, and then leaves s
// as it was.
func (s *Shop) UnmarshalJSON(data []byte) error {
	if string(bytes.TrimSpace(data)) == "null" {
		return nil
	}
	if err := checkFormat(data); err != nil {
		return err
	}
	var in shopJSON
	if err := decodeStrictly(data, &in); err != nil {
		return err
	}
	out := loadFactory(&in.factoryJSON)
	for i := range in.Factories {
		out.Factories = append(out.Factories, loadFactory(&in.Factories[i]))
	}
	if err := out.Validate(); err != nil {
		return err
	}
	*s = *out
	return nil
}

// checkFormat runs first, so that a later version is not reported as an unknown field.
func checkFormat(data []byte) error {
	var head struct {
		Format any `json:"format"`
	}
	want := formatPrefix + strconv.Itoa(formatVersion)
	if err := json.Unmarshal(data, &head); err != nil {
		if _, ok := errors.AsType[*json.UnmarshalTypeError](err); !ok {
			return err
		}
	}
	text, _ := head.Format.(string)
	number, ours := strings.CutPrefix(text, formatPrefix)
	version, _ := strconv.Atoi(number)
	switch {
	case text == want:
		return nil
	case head.Format == nil:
		return problem.New(problem.Missing, "", `the format is not stated: a shop is an object that begins {"format": %q`, want)
	case ours && version > formatVersion:
		return problem.New(problem.Unsupported, "",
			"the format %s is newer than %s, which this flowcast reads: update flowcast", text, want)
	}
	return problem.New(problem.Invalid, "", "the format %.60q is not that of a shop: write %q", fmt.Sprint(head.Format), want)
}

func loadFactory(in *factoryJSON) *Shop {
	out := &Shop{
		Name: in.Name, HoldingCost: in.HoldingCost, Laws: Laws(in.Laws), Correlation: in.Correlation,
		Clock: Clock(in.Clock), Calendar: Calendar(in.Calendar),
		Customers: Importance(in.Customers), Products: Importance(in.Products),
	}
	if in.Stages == nil && len(in.Jobs) > 0 {
		in.Stages = make([]stageJSON, len(in.Jobs[0].Times))
	}
	for _, st := range in.Stages {
		out.Stages = append(out.Stages, Stage{
			Name: st.Name, Machines: st.Machines, BusyUntil: st.BusyUntil, BusyUntilDates: st.BusyUntilDates,
			Law: st.Law, Setups: (*Setups)(st.Setups), Breakdowns: (*Breakdowns)(st.Breakdowns),
		})
	}
	for j := range in.Jobs {
		out.Jobs = append(out.Jobs, loadJob(&in.Jobs[j]))
	}
	return out
}

func loadJob(in *jobJSON) Job {
	job := Job{
		Name: in.Name, Operations: make([]Operation, len(in.Times)), Release: in.Release.mean(), ReleaseLaw: in.Release.Law,
		Due: in.Due, Weight: in.Weight, Family: in.Family, Customer: in.Customer, Product: in.Product, Notes: in.Notes,
		OnMachine: in.OnMachine, ReleaseDate: in.ReleaseDate, DueDate: in.DueDate,
	}
	for k, t := range in.Times {
		job.Operations[k] = Operation{Mean: t.mean(), Law: t.Law, Skip: t.Mean == nil && t.Law.IsZero()}
	}
	return job
}

func (t timeJSON) mean() float64 {
	if t.Mean != nil {
		return *t.Mean
	}
	own, _ := t.Law.Mean()
	return own
}
