use tests::tests;
expect_output(<<'END');
bad-pointer: exit(-1)
END
