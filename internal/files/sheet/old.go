package sheet

import "github.com/flowcast/flowcast/internal/problem"

// Read is [Parse] with worded warnings.
func Read(data []byte, encoding string) ([]*Sheet, []string, error) {
	sheets, warnings, err := Parse(data, encoding)
	return sheets, problem.WordAll(warnings, problem.Setting.Flag), err
}

// Text is [Decode] with worded warnings.
func Text(data []byte, encoding string) (string, []string, error) {
	text, warnings, err := Decode(data, encoding)
	return text, problem.WordAll(warnings, problem.Setting.Flag), err
}

// Warnings is [Sheet.Doubts], worded.
func (s *Sheet) Warnings() []string { return problem.WordAll(s.Doubts(), problem.Setting.Flag) }

// DoubtfulPoint is [Sheet.CheckPoint], worded.
func (s *Sheet) DoubtfulPoint(cell string) string {
	if err := s.CheckPoint(cell); err != nil {
		return problem.Word(err, problem.Setting.Flag)
	}
	return ""
}
