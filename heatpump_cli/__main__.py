from heatpump_cli import main

main()
