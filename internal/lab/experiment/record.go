package experiment

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/gofrs/flock"

	"github.com/flowcast/flowcast/internal/files/safefile"
	"github.com/flowcast/flowcast/internal/problem"
)

const lockFile = ".lock"

// Record is an experiment's folder, which this process alone may write.
type Record struct {
	// Warnings tell of what was found in the folder.
	Warnings []string

	dir  string
	plan *Plan
	lock *flock.Flock
	file *os.File
	*journal
}

// Open begins the plan's record in dir, or resumes it. It refuses a folder that
// is in use, or that holds another experiment.
func Open(dir string, p *Plan) (*Record, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, unfit("cannot make the folder: %w;", err)
	}
	r := &Record{dir: dir, plan: p, lock: flock.New(filepath.Join(dir, lockFile))}
	// The system frees the lock when its process ends, however that happens.
	if locked, err := r.lock.TryLock(); err != nil {
		return nil, unfit("cannot lock %s: %w;", dir, err)
	} else if !locked {
		return nil, unfit("%s is in use: another process holds its lock; wait for that, or", dir)
	}
	err := r.writeManifest()
	if err == nil {
		err = r.openJournal()
	}
	if err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// unfit refuses a folder. The format ends where the last mend, to take another, begins.
func unfit(format string, args ...any) error {
	return problem.New(problem.Conflict, "dir", format+" choose another %v", append(args, problem.Setting{Field: "dir"})...)
}

// Close frees the folder.
func (r *Record) Close() (err error) {
	if r.file != nil {
		err = r.file.Close()
	}
	return errors.Join(err, r.lock.Unlock())
}

func (r *Record) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Record) has(name string) bool {
	_, err := os.Lstat(filepath.Join(r.dir, name))
	return err == nil
}

// writeManifest writes the plan's manifest, unless the folder holds other work.
func (r *Record) writeManifest() error {
	m := r.plan.manifest
	switch old, err := readManifest(r.dir); {
	case errors.Is(err, fs.ErrNotExist):
		for _, name := range []string{resultsFile, frontsFile, "report.html"} {
			if r.has(name) && !r.has(journalFile) {
				return unfit("%s holds a %s of no experiment, which would be overwritten;", r.dir, name)
			}
		}
	case err != nil:
		return err
	case m.change(old) != "":
		return unfit("the design has changed since %s was begun: %s; undo the change to resume, or", r.dir, m.change(old))
	case old.Version != m.Version:
		r.warn("%s was begun by flowcast %s, and this is %s, whose searches may differ", r.dir, old.Version, m.Version)
		m.Version = old.Version
	}
	return safefile.Write(filepath.Join(r.dir, manifestFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(m) })
}

// change names the first difference that bears on the results, if any.
func (m *manifest) change(old *manifest) string {
	switch {
	case !reflect.DeepEqual(m.Factors, old.Factors):
		return "the factors or their levels differ"
	case !slices.Equal(m.Responses, old.Responses):
		return "the responses differ"
	case !slices.Equal(m.FrontResponses, old.FrontResponses) || !reflect.DeepEqual(m.Picks, old.Picks):
		return "the fronts' picks or responses differ"
	case len(m.Runs) != len(old.Runs):
		return fmt.Sprintf("the instances or seeds differ, which makes %d runs in place of %d", len(m.Runs), len(old.Runs))
	}
	for i, run := range m.Runs {
		if was := old.Runs[i]; run.Instance != was.Instance || run.Seed != was.Seed {
			return "the instances or seeds differ"
		} else if run.ID != was.ID {
			return "the shop or the options differ for " + m.describe(run)
		}
	}
	return ""
}

func (r *Record) openJournal() (err error) {
	path := filepath.Join(r.dir, journalFile)
	if r.file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return safefile.CannotWrite(path, err)
	}
	if r.journal, err = readJournal(r.file); err != nil {
		return err
	}
	if len(r.damaged) > 0 {
		r.warn("%s is damaged at line %d (%d in all); runs that are missing are run again", path, r.damaged[0], len(r.damaged))
	}
	// A new file survives a power cut only once its folder is synced. Windows cannot, and need not.
	if folder, err := os.Open(r.dir); err == nil {
		_ = folder.Sync()
		_ = folder.Close()
	}
	return safefile.CannotWrite(path, r.file.Truncate(r.size))
}

// append returns once the outcomes are on the disk.
func (r *Record) append(outcomes []*Outcome) error {
	var lines []byte
	for _, o := range outcomes {
		line, err := json.Marshal(o)
		if err != nil {
			return err
		}
		lines = append(append(lines, line...), '\n')
	}
	_, err := r.file.WriteAt(lines, r.size)
	if err := cmp.Or(err, r.file.Sync()); err != nil {
		return fmt.Errorf("%w; the same command then resumes the experiment", safefile.CannotWrite(r.file.Name(), err))
	}
	r.size += int64(len(lines))
	for _, o := range outcomes {
		r.add(o)
	}
	return nil
}

// Tables returns the results so far.
func (r *Record) Tables() *Tables { return r.plan.manifest.tables(r.outcomes) }

// Key tells this record from any other, on any machine, and stays the same when it is resumed.
func (r *Record) Key() string {
	host, _ := os.Hostname()      // without it the path and the runs still tell most apart
	dir, _ := filepath.Abs(r.dir) // and likewise
	return hash(fmt.Append(nil, host, dir, r.plan.manifest.Runs))
}
