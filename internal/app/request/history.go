package request

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/flowcast/flowcast/history"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/internal/problem"
	"github.com/flowcast/flowcast/shop"
	"github.com/flowcast/flowcast/shopfile"
)

// pastTimes says where a history is, and how to read and use it.
type pastTimes struct {
	file string
	read history.Options
	use  history.UpdateOptions
	// prefix begins the names of the settings for read.
	prefix string
}

// parseHistoryLaw reports whether the law is empirical.
func parseHistoryLaw(text string) (bool, error) {
	law, err := oneOf("use best for the law that fits best, or empirical to draw the past ratios", "best", "empirical")(text)
	return law == "empirical", err
}

func parseHistoryUnit(text string) (string, error) {
	if sheet.UnitOrLength(text) == 0 {
		return "", errors.New("use seconds, minutes, hours or days")
	}
	return text, nil
}

func parseHistoryColumn(list []history.Column, text string) ([]history.Column, error) {
	role, name, _ := strings.Cut(text, "=")
	column := history.Column{Name: strings.TrimSpace(name), Role: strings.ToLower(strings.TrimSpace(role))}
	if column.Name == "" || !slices.Contains(history.Roles(), column.Role) {
		return nil, fmt.Errorf("use ROLE=NAME, as in actual=Istzeit, with one of the roles %s", strings.Join(history.Roles(), ", "))
	}
	for _, other := range list {
		if strings.EqualFold(other.Name, column.Name) || other.Role == column.Role && column.Role != "ignore" {
			return nil, fmt.Errorf("%s=%s is given already; keep one of the two", other.Role, other.Name)
		}
	}
	return append(list, column), nil
}

// spellForHistory gives its prefix to a setting that a message about the history names.
func (r *Request) spellForHistory(s problem.Setting) string {
	if name := r.history.prefix + s.FlagName(); r.takes(name) {
		s.Field = named(name).Field
	}
	return r.Spell(s)
}

// WordHistory puts the warnings of a history into the door's words.
func (r *Request) WordHistory(warnings []error) []string {
	return problem.WordAll(warnings, r.spellForHistory)
}

func (r *Request) inHistory(file string, err error) error {
	p, _ := problem.Of(err)
	return problem.New(p.Code, "history", "%s: %s", InputName(file), problem.Word(err, r.spellForHistory))
}

// CheckHistoryFile refuses a history that would share standard input with the shop.
func (r *Request) CheckHistoryFile(file string) error {
	if file == StandardStream && slices.Contains(r.Files, StandardStream) {
		return readTwice("give the shop or the history as a file")
	}
	return nil
}

// ReadHistory reads past times as the settings of [History] say. Unless they give a unit, it takes that of s, which may be nil.
func (r *Request) ReadHistory(file string, s *shop.Shop) (*history.History, error) {
	o := r.history.read
	if s != nil && o.Unit == "" && sheet.UnitOrLength(s.Split()[0].Clock.Unit) > 0 {
		o.Unit = s.Split()[0].Clock.Unit
	}
	in, err := r.open(file)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	h, err := history.Decode(in, o)
	if err != nil {
		return nil, r.inHistory(file, err)
	}
	return h, nil
}

// historyUpdate returns what the request's history would change in the shop, which is nothing if it has none.
func (r *Request) historyUpdate(s *shop.Shop) (*history.Update, error) {
	file := r.history.file
	needsFile := func(s *Setting) bool { return s.Given && strings.HasPrefix(s.Name, "history-") }
	switch {
	case file == "" && (r.history.use.KeepMeans || slices.ContainsFunc(r.Settings, needsFile)):
		return nil, problem.New(problem.Missing, "history", "%v and the %ss that begin with %v need past times; add %v",
			named("keep-means"), r.Noun, named("history-"), named("history").To("FILE"))
	case file == "":
		return &history.Update{}, nil
	}
	if err := r.CheckHistoryFile(file); err != nil {
		return nil, err
	}
	h, err := r.ReadHistory(file, s)
	if err != nil {
		return nil, err
	}
	update, err := h.Update(s, r.history.use)
	for _, warning := range r.WordHistory(update.Problems()) {
		r.warn("%s: %s", InputName(file), warning)
	}
	if err != nil {
		return nil, r.inHistory(file, err)
	}
	return update, nil
}

// setLaws applies the request's laws and any history, which wins at the stages that it covers.
func (r *Request) setLaws(source *shopfile.Source) error {
	update, err := r.historyUpdate(source.Shop)
	if err != nil {
		return err
	}
	// The file's laws go first, so that there is no warning of those that the history replaces.
	replaced := clearLaws(source.Shop, update.Changes)
	r.setShopLaws(source.Shop)
	if len(update.Changes) == 0 {
		return nil
	}
	if err := update.Apply(); err != nil {
		return err
	}
	if r.given("times") && len(update.Changes) == len(stagesOf(source.Shop)) {
		r.warn("%v has no effect, as the history gives every stage its law", named("times"))
	}
	name := InputName(r.history.file)
	if replaced {
		r.note("From %s, in place of the file's own laws:", name)
	} else {
		r.note("From %s:", name)
	}
	for _, change := range update.Changes {
		r.note("  %v", change)
	}
	if slices.ContainsFunc(update.Changes, func(c history.Change) bool { return c.Factor != 1 }) {
		r.note("The means are corrected by how past times compare with their plans; %v turns that off.", named("keep-means"))
		source.Name += ", means corrected by " + name
	}
	return nil
}

// clearLaws removes the laws that the changes replace, and reports whether there were any.
func clearLaws(s *shop.Shop, changes []history.Change) (had bool) {
	factories := s.Split()
	for _, c := range changes {
		own := lawsAt(factories[c.Factory], func(k int) bool { return k == c.Stage })
		had = had || slices.ContainsFunc(own, func(o ownLaw) bool { return !o.law.IsZero() })
		own.clear()
	}
	return had
}
