use tests::tests;
expect_output(<<'END');
argv[0] = args
argv[1] = one
argv[2] = two
argv[3] = null
args: exit(0)
END
