use tests::tests;
expect_output(<<'END');
write: 1500
write at the end: -1
read: 1500
same: 1
read-write: exit(0)
END
