# Kernels are built for AVX-512, AVX2, SSE4 and plain x86-64, and chosen at run time.
add_compile_definitions(HWY_DISABLED_TARGETS=HWY_SSSE3)
# For "#pragma omp simd" alone. No library is linked.
add_compile_options(-fopenmp-simd -fno-trapping-math)

fleettwin_library(probability
  SOURCES probability/columns.cpp probability/frank_copula.cpp
          probability/gaussian_copula.cpp probability/kernel_density.cpp probability/mmd.cpp
          probability/normal.cpp probability/particle_noise.cpp probability/prior.cpp
          probability/random_stream.cpp probability/sobol.cpp probability/vector_math.cpp
          probability/weighted_sample.cpp
          probability/drift_filter.cpp probability/first_passage.cpp probability/gaussian.cpp
  PUBLIC PkgConfig::xxhash
  PRIVATE Boost::headers Eigen3::Eigen PkgConfig::highway)

fleettwin_library(loads
  SOURCES loads/arma.cpp loads/level_chain.cpp loads/load_model.cpp loads/rainflow.cpp
          loads/scatter.cpp loads/usage.cpp
  PUBLIC fleettwin::probability
  PRIVATE Boost::headers Eigen3::Eigen)

fleettwin_library(network
  SOURCES network/discrete_sampler.cpp network/network.cpp network/network_run.cpp network/node.cpp
  PUBLIC fleettwin::probability)

fleettwin_library(surrogate
  SOURCES surrogate/design.cpp surrogate/fit.cpp surrogate/gaussian_process.cpp
          surrogate/section.cpp surrogate/section_kernel.cpp
  PUBLIC fleettwin::probability
  PRIVATE Eigen3::Eigen PkgConfig::highway PkgConfig::nlopt)

fleettwin_library(damage
  SOURCES damage/crack_growth.cpp damage/crack_model.cpp damage/crack_options.cpp
          damage/crack_parameters.cpp damage/curve_law.cpp damage/cycle_rates.cpp
          damage/discrepancy.cpp damage/drift.cpp damage/fracture.cpp damage/geometry.cpp
          damage/growth_grid.cpp damage/growth_kernel.cpp damage/parameter_axis.cpp
          damage/peak_hazard.cpp damage/power_sum.cpp damage/power_sum_kernel.cpp
          damage/retardation_kernel.cpp damage/sampled_law.cpp damage/separable_law.cpp
          damage/damage_model.cpp damage/network_flight.cpp damage/network_model.cpp
          damage/parametric_model.cpp damage/paris_kernel.cpp damage/wing.cpp
          damage/cfrp.cpp damage/delamination.cpp damage/delamination_filter.cpp
          damage/failure_strain.cpp damage/feature_crack.cpp damage/matrix_cracking.cpp
          damage/rate_kernel.cpp damage/shear_lag.cpp
  PUBLIC fleettwin::loads fleettwin::network fleettwin::surrogate
  PRIVATE PkgConfig::highway)

fleettwin_library(inference
  SOURCES inference/detection.cpp inference/diagnosis.cpp inference/digest.cpp
          inference/likelihood.cpp inference/mixed_resampling.cpp inference/online_filter.cpp
          inference/progressive_weighing.cpp inference/particle_filter.cpp
          inference/regularised_move.cpp inference/replay.cpp
          inference/ridge.cpp inference/slopes.cpp inference/tempering.cpp
          inference/weights.cpp
  PUBLIC fleettwin::damage
  PRIVATE Eigen3::Eigen)

fleettwin_library(coupling
  SOURCES coupling/coupled_draw.cpp coupling/coupler.cpp coupling/fleet_copula.cpp
          coupling/fleet_coupler.cpp coupling/message.cpp coupling/methods.cpp
          coupling/online_coupling.cpp
          coupling/pairwise_coupler.cpp coupling/pairwise_update.cpp coupling/population.cpp
          coupling/profile_site.cpp coupling/score_mixture.cpp
  PUBLIC fleettwin::inference
  PRIVATE Boost::headers Eigen3::Eigen)

fleettwin_library(prognosis
  SOURCES prognosis/first_failure.cpp prognosis/forecast.cpp prognosis/member_forecast.cpp
          prognosis/scorecard.cpp prognosis/sensitivity.cpp
  PUBLIC fleettwin::coupling)

fleettwin_library(risk
  SOURCES risk/assessment.cpp risk/cohort.cpp risk/experiment.cpp risk/failure_times.cpp
          risk/importance.cpp risk/present.cpp risk/probability.cpp risk/risk_curve.cpp
          risk/shared_doubt.cpp risk/sharpening.cpp risk/subset.cpp
  PUBLIC fleettwin::prognosis
  PRIVATE Eigen3::Eigen)

if(FLEETTWIN_SANITIZE STREQUAL thread)
  # Instrumented, these crawl. They start no thread, and one cache is all that they share.
  foreach(name IN ITEMS damage inference loads network probability risk surrogate)
    target_compile_options(fleettwin_${name} PRIVATE -O2 -fno-sanitize=thread)
  endforeach()
  set_source_files_properties(damage/network_flight.cpp PROPERTIES COMPILE_OPTIONS -fsanitize=thread)
endif()
