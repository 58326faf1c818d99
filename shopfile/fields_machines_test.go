package shopfile_test

import "github.com/flowcast/flowcast/shop"

// secondMachine gives the first stage two machines, and returns the second.
func secondMachine(s *shop.Shop) *shop.Machine {
	s.Stages[0].Machines, s.Stages[0].Equipment = 2, make([]shop.Machine, 2)
	return &s.Stages[0].Equipment[1]
}

// The fields of machines, hours and waits get their entries in uses here.
func init() {
	uses["Laws.Waits"] = func(s *shop.Shop) { s.Laws.Waits, s.Stages[1].Wait = someLaw, 3 }
	uses["Stages.NoMachine"] = func(s *shop.Shop) { s.Stages[1].NoMachine = true }
	uses["Stages.Speed"] = func(s *shop.Shop) { s.Stages[1].Speed = 0.8 }
	uses["Stages.Wait"] = func(s *shop.Shop) { s.Stages[1].Wait = 3 }
	uses["Stages.WaitLaw"] = func(s *shop.Shop) { s.Stages[1].Wait, s.Stages[1].WaitLaw = 3, someLaw }
	uses["Stages.Hours.Shifts"] = func(s *shop.Shop) { s.Stages[1].Hours.Shifts = "Mon-Fri" }
	uses["Stages.Equipment.Name"] = func(s *shop.Shop) { secondMachine(s).Name = "Night cell" }
	uses["Stages.Equipment.Speed"] = func(s *shop.Shop) { secondMachine(s).Speed = 80 }
	uses["Stages.Equipment.Hours.Shifts"] = func(s *shop.Shop) { secondMachine(s).Hours.Shifts = "Sat 8-12" }
	uses["Stages.Equipment.LastFamily"] = func(s *shop.Shop) { withSetups(s); secondMachine(s).LastFamily = "2" }

	numbers, dates := shop.Period{From: 2, To: 3.5}, shop.Period{FromDate: "2027-03-02", ToDate: "2027-03-04"}
	for path, list := range map[string]func(*shop.Shop) *[]shop.Period{
		"Calendar.Closed":               func(s *shop.Shop) *[]shop.Period { return &s.Calendar.Closed },
		"Calendar.Open":                 func(s *shop.Shop) *[]shop.Period { return &s.Calendar.Open },
		"Stages.Hours.Closed":           func(s *shop.Shop) *[]shop.Period { return &s.Stages[1].Hours.Closed },
		"Stages.Hours.Open":             func(s *shop.Shop) *[]shop.Period { return &s.Stages[1].Hours.Open },
		"Stages.Equipment.Hours.Closed": func(s *shop.Shop) *[]shop.Period { return &secondMachine(s).Hours.Closed },
		"Stages.Equipment.Hours.Open":   func(s *shop.Shop) *[]shop.Period { return &secondMachine(s).Hours.Open },
	} {
		for field, period := range map[string]shop.Period{"From": numbers, "To": {To: 1}, "FromDate": dates, "ToDate": dates} {
			uses[path+"."+field] = func(s *shop.Shop) { *list(s) = []shop.Period{period} }
		}
	}
}
