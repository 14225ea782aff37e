# Kernels are built for AVX-512, AVX2, SSE4 and plain x86-64, and chosen at run time.
add_compile_definitions(HWY_DISABLED_TARGETS=HWY_SSSE3)
# For "#pragma omp simd" alone. No library is linked.
add_compile_options(-fopenmp-simd -fno-trapping-math)

# A folder uses only those before it.
fleettwin_library(models
  FOLDERS probability loads screening network surrogate damage inference filters coupling prognosis
          risk
  PUBLIC PkgConfig::xxhash
  PRIVATE Boost::headers Eigen3::Eigen PkgConfig::highway PkgConfig::nlopt)

if(FLEETTWIN_SANITIZE STREQUAL thread)
  # Instrumented, the numerics crawl. They start no thread, and only these files share a cache.
  target_compile_options(fleettwin_models PRIVATE -O2 -fno-sanitize=thread)
  file(GLOB shared coupling/*coupler.cpp damage/network/network_driver.cpp)
  set_source_files_properties(${shared} PROPERTIES COMPILE_OPTIONS -fsanitize=thread)
endif()
