package web

import (
	"archive/zip"
	"bytes"
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/flowcast/flowcast/internal/engine/model"
	"github.com/flowcast/flowcast/internal/files/sheet"
	"github.com/flowcast/flowcast/shop"
)

// The defaults of Config.
const (
	DefaultSolves    = 2
	DefaultSolveTime = 5 * time.Minute
	DefaultResults   = 100
)

const (
	mostFileBytes = 3 << 20
	// A file grows by a third in base64.
	mostRequestBytes  = mostFileBytes/3*4 + 256<<10
	mostUnpackedBytes = 32 << 20
	mostCells         = 1_000_000
	mostObjects       = 100_000

	mostJobs       = 2000
	mostOperations = 50_000
	mostMachines   = 1000
	mostFactories  = 20
	mostPeriods    = 10_000
	// A result repeats a name for each operation, so long names would multiply.
	mostNameBytes = 300

	// The table of settings bounds the options. mostTextBytes bounds a field that holds the text of flags.
	mostTextBytes = 64 << 10
	// mostSequences bounds the sequences and plans of an evaluation together.
	mostSequences = 10

	mostKeptBytes   = 256 << 20
	mostConnections = 256
	// mostTurns is how many costly requests, other than searches, are served at once.
	mostTurns = 2
	// Uploads and downloads share mostTransferBytes. The first
	// smallBytes of each are not counted, so that large ones cannot shut out the rest.
	mostTransferBytes = 256 << 20
	smallBytes        = 256 << 10

	queueTime    = 15 * time.Second
	turnTime     = time.Minute
	transferTime = time.Minute
)

func tooLarge(count, most int, what string) error {
	if count <= most {
		return nil
	}
	return refuse(http.StatusRequestEntityTooLarge,
		"there are %d %s, and this server takes up to %d; give fewer, or use the command line", count, what, most)
}

// checkFile trusts the sizes that a workbook declares, as archive/zip reads no further.
func checkFile(data []byte) error {
	unpacked := 0
	if archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data))); err == nil {
		for _, part := range archive.File {
			unpacked = min(unpacked+int(min(part.UncompressedSize64, 1<<29)), 1<<30)
		}
	}
	return cmp.Or(
		tooLarge(len(data), mostFileBytes, "bytes in the file"),
		tooLarge(unpacked, mostUnpackedBytes, "bytes in the unpacked workbook"),
	)
}

// checkCells counts empty cells too: under a wide header each becomes an operation.
func checkCells(sheets []*sheet.Sheet) error {
	cells := 0
	for _, s := range sheets {
		cells += len(s.Rows) * width(s.Rows)
	}
	return tooLarge(cells, mostCells, "cells")
}

// checkJSON counts marks, as three bytes such as {}, decode to a whole job.
func checkJSON(text string) error {
	return cmp.Or(
		tooLarge(strings.Count(text, "{"), mostObjects, "JSON objects"),
		tooLarge(strings.Count(text, ","), mostCells, "JSON values"),
	)
}

func width(rows []sheet.Row) (most int) {
	for _, row := range rows {
		most = max(most, row.Width())
	}
	return most
}

func checkShop(s *shop.Shop) error {
	var jobs, operations, machines, periods, name int
	for _, f := range s.Split() {
		jobs += len(f.Jobs)
		periods += len(f.Calendar.Closed) + len(f.Calendar.Open)
		name = max(name, len(f.Name))
		for _, stage := range f.Stages {
			machines += min(model.MachineCount(stage), 1<<20) // so that the sum cannot overflow
			name = max(name, len(stage.Name))
			periods += len(stage.Hours.Closed) + len(stage.Hours.Open)
			for _, m := range stage.Equipment {
				name, periods = max(name, len(m.Name)), periods+len(m.Hours.Closed)+len(m.Hours.Open)
			}
		}
		for _, job := range f.Jobs {
			name = max(name, len(job.Name))
			operations += max(len(f.Stages), len(job.Route))
			for _, step := range job.Route {
				name = max(name, len(step.Label))
			}
		}
	}
	return cmp.Or(
		tooLarge(len(s.Factories), mostFactories, "factories"),
		tooLarge(jobs, mostJobs, "jobs"),
		tooLarge(operations, mostOperations, "operations (jobs × stages)"),
		tooLarge(machines, mostMachines, "machines"),
		tooLarge(periods, mostPeriods, "closed and open periods"),
		tooLarge(name, mostNameBytes, "bytes in one name"),
	)
}

// limits is what a client is told of the bounds.
type limits struct {
	FileBytes  int     `json:"file_bytes"`
	Jobs       int     `json:"jobs"`
	Operations int     `json:"operations"`
	Solves     int     `json:"solves"`
	Seconds    float64 `json:"seconds"`
	Results    int     `json:"results"`
}

func (c Config) limits() limits {
	return limits{mostFileBytes, mostJobs, mostOperations, c.Solves, c.SolveTime.Seconds(), c.Results}
}
