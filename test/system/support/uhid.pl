# Runs in the guest. Each line of input is a report descriptor and its reports, in hex. Each line of output is
# "refused", or "bound" and for each report a semicolon and its input events, as type,code,value.

my ($READ_WRITE, $NO_WAIT) = (2, 04000);
my ($CREATE, $INPUT, $BUS_USB) = (11, 12, 3);
my ($GRAB, $GET_AXIS, $SET_AXIS) = (0x40044590, 0x80184540, 0x401845c0);
my ($TRY_AGAIN, $NO_DEVICE, $INVALID) = (11, 19, 22);
my $BUS = '/sys/bus/hid';

sub names {
  my ($path, $pattern) = @_;
  opendir(my $folder, $path) or return ();
  return grep { /$pattern/ } readdir $folder;
}

sub put {
  my ($path, $text) = @_;
  open(my $file, '>', $path) or die "$path: $!";
  return syswrite($file, $text);
}

sub open_node {
  sysopen(my $node, "/dev/input/$_[0]", $NO_WAIT) or die "$_[0]: $!";
  # The console must not get the keys.
  ioctl($node, $GRAB, 1) or die "grab: $!";
  # A joystick's axes are smoothed unless their fuzz is 0.
  for my $axis (0 .. 5) {
    my $settings = "\0" x 24;
    ioctl($node, $GET_AXIS + $axis, $settings) or next;
    substr($settings, 12, 4) = pack('l', 0);
    ioctl($node, $SET_AXIS + $axis, $settings);
  }
  return $node;
}

sub events {
  my @events;
  for my $node (@_) {
    while (sysread($node, my $event, 24)) {
      my @fields = unpack('x16 S S l', $event);
      push @events, join(',', @fields) if $fields[0] || $fields[1];
    }
  }
  return join(' ', @events);
}

sub try_device {
  my ($descriptor, @reports) = map { pack('H*', $_) } split(/;/, $_[0]);
  sysopen(my $uhid, '/dev/uhid', $READ_WRITE) or die "uhid: $!";
  my $creation = pack('L a256 S S L4 a*', $CREATE, 'test', length $descriptor, $BUS_USB, 0x1209, 1, 0, 0, $descriptor);
  syswrite($uhid, $creation) or return 'refused';
  my $device;
  select(undef, undef, undef, 0.002) until ($device) = names("$BUS/devices", qr/^0003/);
  # The device has its name a moment before it can be bound.
  until (put("$BUS/drivers/hid-generic/bind", $device)) {
    return 'refused' if $! == $INVALID;
    die "bind: $!" if $! != $NO_DEVICE && $! != $TRY_AGAIN;
  }
  my $inputs = "$BUS/devices/$device/input";
  my @nodes = map { open_node($_) } map { names("$inputs/$_", qr/^event/) } names($inputs, qr/^input/);
  return join(';', 'bound', map { syswrite($uhid, pack('L S a*', $INPUT, length, $_)) or die "report: $!"; events(@nodes) } @reports);
}

$| = 1;
# Binding by hand gives the kernel's verdict at once.
put("$BUS/drivers_autoprobe", '0');
while (my $line = <>) {
  chomp $line;
  print try_device($line), "\n";
}
