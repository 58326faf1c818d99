package dist_test

import (
	"fmt"
	"log"
	"math/rand/v2"
	"strings"

	"github.com/flowcast/flowcast/dist"
)

func Example() {
	law, err := dist.Parse("lognormal:cv=25%")
	if err != nil {
		log.Fatal(err)
	}
	paint, err := law.At(40)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(law, "has sd", paint.SD())
	fmt.Printf("9 times in 10 it takes at most %.1f\n", paint.Quantile(0.9))
	// Output:
	// lognormal:cv=0.25 has sd 10
	// 9 times in 10 it takes at most 53.2
}

func ExampleLognormal() {
	fmt.Println(dist.Lognormal(dist.CV(0.25)))
	fmt.Println(dist.Lognormal(dist.SD(3)))
	// Output:
	// lognormal:cv=0.25
	// lognormal:sd=3
}

func ExamplePERT() {
	fmt.Println(dist.PERT(2, 3, 7).Mean())
	// Output: 3.5 true
}

func ExampleLaw_Validate() {
	fmt.Println(dist.Gamma(dist.CV(-0.25)).Validate())
	// Output: law "gamma:cv=-0.25": cv is negative (-0.25); give 0 or more
}

func ExampleLaw_At() {
	_, err := dist.Uniform(dist.SD(3)).At(4)
	fmt.Println(strings.ReplaceAll(err.Error(), "; ", ";\n"))
	// Output:
	// uniform:sd=3 is too wide for a mean of 4: the largest that a uniform law can have is sd=2.3;
	// lower the spread, or use lognormal or gamma
}

func ExampleLaw_Or() {
	var operation dist.Law
	stage, shop := dist.Gamma(dist.CV(0.5)), dist.Exponential()
	fmt.Println(operation.Or(stage).Or(shop))
	// Output: gamma:cv=0.5
}

func ExampleLaw_Mean() {
	fmt.Println(dist.MustParse("pert:min=2,likely=3,max=7").Mean())
	fmt.Println(dist.MustParse("exponential").Mean())
	// Output:
	// 3.5 true
	// 0 false
}

func ExampleEmpirical() {
	law, err := dist.Empirical([]float64{7, 3, 5})
	if err != nil {
		log.Fatal(err)
	}
	mean, _ := law.Mean()
	fmt.Println(law, "has mean", mean)
	// Output: empirical:3,5,7 has mean 5
}

func ExampleDistribution_Fill() {
	d, err := dist.MustParse("weibull:sd=3").At(12)
	if err != nil {
		log.Fatal(err)
	}
	times := make([]float64, 100_000)
	d.Fill(times, rand.New(rand.NewPCG(1, 2)))
	sum := 0.0
	for _, t := range times {
		sum += t
	}
	fmt.Printf("%.1f\n", sum/float64(len(times)))
	// Output: 12.0
}
