from dripbench_station.cli import main

main()
