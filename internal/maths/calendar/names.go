package calendar

import "strings"

// Names in English, German and Spanish, as plain leaves them.
var (
	months = index(
		"jan january januar janner jaenner ene enero", "feb february februar febrero",
		"mar march marz maerz mrz marzo", "apr april abr abril", "may mai mayo", "jun june juni junio",
		"jul july juli julio", "aug august ago agosto", "sep sept september septiembre set setiembre",
		"oct october okt oktober octubre", "nov november noviembre", "dec december dez dezember dic diciembre",
	)
	weekdays = index(
		"mo mon monday montag lu lun lunes", "tu tue tues tuesday di dienstag ma mar martes",
		"we wed wednesday mi mittwoch mie miercoles", "th thu thur thurs thursday do donnerstag ju jue jueves",
		"fr fri friday freitag vi vie viernes", "sa sat saturday samstag sonnabend sab sabado",
		"su sun sunday so sonntag dom domingo",
	)
)

func index(rows ...string) map[string]int {
	places := map[string]int{}
	for i, row := range rows {
		for name := range strings.FieldsSeq(row) {
			places[name] = i
		}
	}
	return places
}

var unaccented = strings.NewReplacer("ä", "a", "á", "a", "é", "e", "\u0301", "", "\u0308", "", "–", "-", "—", "-", "−", "-")

// plain gives text in lower case, with no accents, one kind of dash and single spaces.
func plain(text string) string {
	return strings.Join(strings.Fields(unaccented.Replace(strings.ToLower(text))), " ")
}
