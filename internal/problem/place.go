package problem

import (
	"cmp"
	"strconv"
	"strings"
)

// Place is where a problem lies in a file. Any part may be missing.
type Place struct {
	// File is empty for the file being read, until its reader names it.
	File string
	// Sheet is empty for a text file.
	Sheet string
	// Row is the row of a table or the line of a text, from 1.
	Row int
	// Column is the column's name, or else its number from 1.
	Column string
}

// String spells the place as in: orders.xlsx, sheet "Jobs", row 4, column "due".
func (p Place) String() string {
	var parts []string
	if p.File != "" {
		parts = append(parts, p.File)
	}
	if p.Sheet != "" {
		parts = append(parts, "sheet "+Quote(p.Sheet))
	}
	if p.Row > 0 {
		parts = append(parts, "row "+strconv.Itoa(p.Row))
	}
	if _, err := strconv.Atoi(p.Column); err == nil {
		parts = append(parts, "column "+p.Column)
	} else if p.Column != "" {
		parts = append(parts, "column "+Quote(p.Column))
	}
	return strings.Join(parts, ", ")
}

// At gives err a place, with which its message then begins. For nil it returns nil.
func At(place Place, err error) error {
	switch {
	case err == nil:
		return nil
	case place == Place{}:
		return Within(place, err)
	}
	return &Problem{Place: place, format: "%v: %w", args: []any{place, err}}
}

// Within is [At] for a caller that spells the place itself: it leaves the message as it is.
func Within(place Place, err error) error {
	return &Problem{Place: place, format: "%w", args: []any{err}}
}

// Split undoes the outermost [At] in err. Of what is wrapped around that, it keeps only the field.
// An error without a place is returned as it is.
func Split(err error) (place Place, cause error) {
	var field string
	visit(err, func(p *Problem) {
		if place == (Place{}) {
			field, place = cmp.Or(field, p.Field), p.Place
			if place != (Place{}) {
				err = InField(field, p.Unwrap()[0])
			}
		}
	})
	return place, err
}

// SplitIn is [Split] for an error in the named file. The place gets that name, unless it is in another file.
func SplitIn(file string, err error) (place Place, cause error) {
	place, cause = Split(err)
	place.File = cmp.Or(place.File, file)
	return place, cause
}

// Quote quotes the user's text for a message, cut to a length that can be read.
func Quote(text string) string {
	const most = 60
	seen := 0
	for i := range text {
		if seen == most {
			return strconv.Quote(text[:i] + "…")
		}
		seen++
	}
	return strconv.Quote(text)
}
