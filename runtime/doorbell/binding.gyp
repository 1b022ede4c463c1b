{
  'targets': [
    {
      'target_name': 'doorbell',
      'sources': ['doorbell.cpp'],
      # Set-up builds it beside the node_modules that holds rclnodejs.
      'include_dirs': ['../node_modules/node-addon-api', '../node_modules/rclnodejs/src'],
      'cflags_cc!': ['-fno-exceptions'],
      'libraries': ['-lrcl', '-lrcutils'],
    },
  ],
}
