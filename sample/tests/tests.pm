# What the checkers share. Make runs a checker as: perl NAME.ck NAME NAME.result
use strict;
use warnings;

my ($test, $result_file) = @ARGV;

sub verdict {
    my @problems = @_;
    open my $result, '>', $result_file or die "$result_file: $!\n";
    print $result map { "$_\n" } (@problems ? 'FAIL' : 'PASS'), @problems;
    close $result;
    print map { "$_\n" } (@problems ? 'FAIL' : 'pass') . " $test", @problems;
    exit 0;
}

# Passes if the program printed exactly this, and the kernel then powered off.
sub expect_output {
    my ($expected) = @_;
    open my $file, '<', "$test.output" or die "$test.output: $!\n";
    my $output = join '', <$file>;
    $output =~ tr/\r//d;

    verdict($1) if $output =~ /^(.*(?:PANIC|TIMEOUT).*)$/m;
    my ($actual) = $output =~ /^Executing '[^\n]*\n(.*)^Execution of .*^Powering off/ms
        or verdict('The run did not reach its end.');
    verdict() if $actual eq $expected;
    verdict('Acceptable output:', map("  $_", split /\n/, $expected),
            'Actual output:', map("  $_", split /\n/, $actual));
}

1;
