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

// MachineName returns the name of machine i (from 0) of stage k, or "" if it has none.
func (s *Shop) MachineName(k, i int) string {
	if equipment := s.Stages[k].Equipment; i >= 0 && i < len(equipment) {
		return equipment[i].Name
	}
	return ""
}
