package shop

import "strconv"

// JobName returns the name of job j, or its default.
func (s *Shop) JobName(j int) string {
	if name := s.Jobs[j].Name; name != "" {
		return name
	}
	return strconv.Itoa(j + 1)
}

// StageName returns the name of stage k, or its default.
func (s *Shop) StageName(k int) string {
	if name := s.Stages[k].Name; name != "" {
		return name
	}
	return "M" + strconv.Itoa(k+1)
}
